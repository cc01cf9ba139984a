import type { Command } from 'commander';

export const catalogCommands: Command[] = [];
