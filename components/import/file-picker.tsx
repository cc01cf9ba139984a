'use client';

import clsx from 'clsx';
import { FileSpreadsheet, Upload } from 'lucide-react';
import { useState, type ReactNode, type Ref } from 'react';

interface FilePickerProps {
  inputRef: Ref<HTMLInputElement>;
  file?: File;
  disabled: boolean;
  onPick(file: File): void;
}

const size = new Intl.NumberFormat('en-US', {
  notation: 'compact',
  style: 'unit',
  unit: 'byte',
  unitDisplay: 'narrow',
});

/** The input covers the whole area, which gives dropping and the keyboard for nothing. */
export function FilePicker({ inputRef, file, disabled, onPick }: FilePickerProps): ReactNode {
  const [dragging, setDragging] = useState(false);
  const Icon = file ? FileSpreadsheet : Upload;
  return (
    <div
      className={clsx(
        'relative flex flex-col items-center gap-1 rounded-xl border border-dashed px-5 py-7 text-center outline-offset-2 outline-accent has-focus-visible:outline-2',
        dragging ? 'border-accent bg-accent-soft' : 'border-line-strong bg-canvas/60',
      )}
    >
      <Icon className="mb-1 size-6 text-muted" />
      <p className="max-w-full font-medium wrap-anywhere">
        {file?.name ?? 'Drop a CSV file here, or choose one'}
      </p>
      <p className="text-xs text-muted">
        {file
          ? `${size.format(file.size)} · Drop or choose another`
          : 'Up to 500 MB, as your spreadsheet or database saved it'}
      </p>
      <input
        ref={inputRef}
        type="file"
        aria-label="CSV file"
        title=""
        accept=".csv,.tsv,.txt,text/csv,text/plain"
        disabled={disabled}
        className="absolute inset-0 size-full cursor-pointer opacity-0 disabled:cursor-not-allowed"
        onDragEnter={() => setDragging(true)}
        onDragLeave={() => setDragging(false)}
        onDrop={() => setDragging(false)}
        onChange={({ target }) => {
          const picked = target.files?.[0];
          // Cleared, so that choosing the same file again after mending it is a change too.
          target.value = '';
          if (picked) onPick(picked);
        }}
      />
    </div>
  );
}
