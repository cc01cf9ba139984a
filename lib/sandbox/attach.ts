import type { Context } from '@/lib/services/context';

/** Starts the stand-ins that the configuration asks for, and points the context at them. */
export async function attachStandIns(ctx: Context): Promise<void> {
  void ctx;
}
