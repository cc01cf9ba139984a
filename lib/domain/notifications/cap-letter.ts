import type { CapChange } from '@/lib/domain/budget';
import { formatCents } from '@/lib/domain/format';
import type { Letter } from './letters';

export function capChangedLetter(change: CapChange, capCents: number): Letter {
  const cap = formatCents(capCents);
  const { title, effect } = {
    removed: {
      title: `Your spending cap of ${cap} was removed`,
      effect: 'No budget limits your usage charges now, and budget alerts have stopped.',
    },
    made_soft: {
      title: 'Your spending cap no longer stops usage',
      effect: `The budget of ${cap} now only sends alerts. Usage past it carries on, and is billed.`,
    },
    made_hard: {
      title: `Your budget now stops usage at ${cap}`,
      effect: `Until now it only sent alerts. Usage that would take your charges past ${cap} is now refused.`,
    },
  }[change];
  return {
    title,
    paragraphs: [effect, 'The Activity page shows your admins who made the change.'],
    action: { label: 'Review the budget', path: '/dashboard/budget' },
  };
}
