/** `danger` is for what stops or has stopped; a cost alone is `neutral`. */
export type Tone = 'neutral' | 'accent' | 'success' | 'warning' | 'danger';

export const TINTS: Record<Tone, string> = {
  neutral: 'bg-subtle text-muted',
  accent: 'bg-accent-soft text-accent',
  success: 'bg-success-soft text-success',
  warning: 'bg-warning-soft text-warning',
  danger: 'bg-danger-soft text-danger',
};
