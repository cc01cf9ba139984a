'use client';

import { useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { ConfirmDialog } from '@/components/ui/dialog';
import type { PreviewResponse } from '@/lib/api/core/imports';
import { formatDecimal } from '@/lib/domain/format';
import { LABELS } from './controls';
import { countOf } from './words';

interface ImportButtonProps {
  preview: PreviewResponse;
  onImport(): void;
}

/** Asks first when the import would charge anyone, or use up an allowance beside history. */
export function ImportButton({ preview, onImport }: ImportButtonProps): ReactNode {
  const [asking, setAsking] = useState(false);
  const { rows, totals, expected } = preview;
  const acceptedAs = (wanted: string): number =>
    totals.reduce((sum, total) => sum + (total.treatment === wanted ? total.accepted : 0), 0);
  const metered = acceptedAs('metered');
  const charges = Number(expected.charge) !== 0;
  const mustAsk = charges || (metered > 0 && acceptedAs('history') > 0);
  const amount = formatDecimal(expected.charge);
  return (
    <>
      <Button
        variant="primary"
        disabledReason={rows === 0 ? 'The file has no rows.' : undefined}
        onClick={mustAsk ? () => setAsking(true) : onImport}
      >
        Import {countOf(rows, 'row')}
      </Button>
      <ConfirmDialog
        open={asking}
        onOpenChange={setAsking}
        title={charges ? `Charge ${amount}?` : 'Count towards allowances?'}
        description={
          `The file has ${countOf(metered, 'new row')} in an open period. ` +
          `Such rows count towards allowances${charges ? `, and will add ${amount} to what is owed` : ''}. ` +
          `If this usage was billed elsewhere, go back and choose “${LABELS.unbilled}”.`
        }
        confirmLabel={charges ? `Import and charge ${amount}` : 'Import'}
        onConfirm={onImport}
      />
    </>
  );
}
