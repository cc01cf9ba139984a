import type { Context } from '@/lib/services/context';

/** Runs at each start under demo sign-in, before the server listens and the worker starts. */
export async function seedDemo(ctx: Context, progress: (step: string) => void): Promise<void> {
  void [ctx, progress];
}
