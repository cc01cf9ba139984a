import { answerNoSuchRoute } from '@/lib/api/no-such-route';

export const GET = answerNoSuchRoute;
export const POST = answerNoSuchRoute;
export const PUT = answerNoSuchRoute;
export const PATCH = answerNoSuchRoute;
export const DELETE = answerNoSuchRoute;
