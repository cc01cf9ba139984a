import type { Command } from 'commander';

export const stripeCommands: Command[] = [];
