import { ArrowDown, ArrowUp } from 'lucide-react';
import type { ReactNode } from 'react';
import { moved } from '@/components/admin/form-text';
import { CATALOG_API } from '@/components/admin/paths';
import { ActionButton } from '@/components/ui/action-button';
import { Badge } from '@/components/ui/badge';
import { Card } from '@/components/ui/card';
import { Link } from '@/components/ui/link';
import { EmptyState } from '@/components/ui/states';
import { Table, type Column } from '@/components/ui/table';
import { sentenceCase } from '@/lib/domain/audit/describe-change';
import type { ItemNoun } from './item-form';

interface ItemTableProps<Item> {
  noun: ItemNoun;
  version: number;
  items: Item[];
  columns: Column<Item>[];
  badges?(item: Item): ReactNode;
}

const MOVES = [
  { step: -1, word: 'up', icon: <ArrowUp /> },
  { step: 1, word: 'down', icon: <ArrowDown /> },
];

/** The plans, meters or features in display order, each with a link to its form. */
export function ItemTable<Item extends { key: string; name: string; archived: boolean }>(
  props: ItemTableProps<Item>,
): ReactNode {
  const { noun, version, items, columns, badges } = props;
  const keys = items.map(({ key }) => key);
  const name = (item: Item): ReactNode => (
    <div>
      <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
        <Link className="link font-medium wrap-anywhere" href={`/admin/${noun}s/edit/${item.key}`}>
          {item.name}
        </Link>
        {badges?.(item)}
        {item.archived && <Badge>Archived</Badge>}
      </div>
      <p className="font-mono text-xs text-muted">{item.key}</p>
    </div>
  );
  const order = (item: Item): ReactNode => {
    const index = items.indexOf(item);
    return (
      <div className="flex justify-end">
        {MOVES.map(({ step, word, icon }) => (
          <ActionButton
            key={word}
            size="sm"
            variant="ghost"
            aria-label={`Move ${item.name} ${word}`}
            disabled={items[index + step] === undefined}
            method="PATCH"
            path={`${CATALOG_API}/${noun}s?based_on=${version}`}
            body={{ keys: moved(keys, index, step) }}
          >
            {icon}
          </ActionButton>
        ))}
      </div>
    );
  };
  return (
    <Card flush>
      <Table
        caption={`${sentenceCase(noun)}s in display order`}
        rows={items}
        rowKey={({ key }) => key}
        empty={<EmptyState title={`No ${noun}s yet`}>Add the first with “New {noun}”.</EmptyState>}
        columns={[
          { header: sentenceCase(noun), cell: name },
          ...columns,
          { header: 'Order', align: 'right', cell: order },
        ]}
      />
    </Card>
  );
}
