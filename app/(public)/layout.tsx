export { PublicShell as default } from '@/app/_lib/public-shell';
