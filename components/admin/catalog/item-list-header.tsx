import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
import { sentenceCase } from '@/lib/domain/audit/describe-change';
import type { ItemNoun } from './item-form';

export function ItemListHeader({
  noun,
  description,
}: {
  noun: ItemNoun;
  description: string;
}): ReactNode {
  return (
    <PageHeader
      title={`${sentenceCase(noun)}s`}
      description={description}
      action={
        <LinkButton variant="primary" href={`/admin/${noun}s/new`}>
          <Plus /> New {noun}
        </LinkButton>
      }
    />
  );
}
