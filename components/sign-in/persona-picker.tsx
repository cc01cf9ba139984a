'use client';

import clsx from 'clsx';
import { ArrowRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { FormError } from '@/components/ui/form-status';
import { Skeleton } from '@/components/ui/states';
import { useMutation, useQuery } from '@/components/ui/use-api';

interface Persona {
  id: string;
  name: string;
  story: string;
}

interface PersonaPickerProps {
  /** A path on this site to open afterwards, in place of the persona's own first page. */
  returnTo?: string;
  wide?: boolean;
}

export function PersonaPicker({ returnTo, wide }: PersonaPickerProps): ReactNode {
  const list = useQuery<{ personas: Persona[] }>('/api/sandbox/personas');
  const session = useMutation<{ redirect_to: string }>({ refresh: false });
  const signIn = async (persona: string): Promise<void> => {
    const answer = await session.run('POST', '/api/sandbox/session', { persona });
    // A full load, so that nothing rendered for the last persona stays in the router's cache.
    if (answer) window.location.assign(returnTo ?? answer.redirect_to);
  };
  if (list.error) return <FormError error={list.error} />;
  if (!list.data) return <Skeleton height={360} />;
  return (
    <div className="space-y-3">
      <ul className={clsx('grid', wide ? 'gap-3 sm:grid-cols-2' : 'gap-2')}>
        {list.data.personas.map(({ id, name, story }) => (
          <li key={id}>
            <button
              type="button"
              aria-busy={session.busy || session.succeeded}
              onClick={() => signIn(id)}
              className={clsx(
                'group flex size-full items-start gap-3 rounded-xl border bg-surface px-4 text-left shadow-card hover:border-accent aria-busy:cursor-progress',
                wide ? 'py-4' : 'py-2.5',
              )}
            >
              <span className="flex-1">
                <span className="block font-semibold">{name}</span>
                <span className="mt-0.5 block text-[13px] text-muted">{story}</span>
              </span>
              <ArrowRight className="mt-0.5 text-muted group-hover:text-accent" />
            </button>
          </li>
        ))}
      </ul>
      <FormError error={session.error} />
    </div>
  );
}
