'use client';

import { Check, Copy } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { Button } from './button';

const COPIED_FOR_MS = 2000;

export function CodeBlock({ label, code }: { label: string; code: string }): ReactNode {
  const block = useRef<HTMLPreElement>(null);
  const [copied, setCopied] = useState(false);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(code);
      setCopied(true);
      setTimeout(() => setCopied(false), COPIED_FOR_MS);
    } catch {
      // There is no clipboard on plain HTTP. Selected, the text is one keystroke from it.
      if (block.current) getSelection()?.selectAllChildren(block.current);
    }
  };
  return (
    <div className="min-w-0 rounded-lg border bg-canvas text-left">
      <div className="flex flex-wrap items-center justify-between gap-x-2 border-b py-0.5 pr-0.5 pl-3.5">
        <span className="text-xs font-medium text-muted">{label}</span>
        <Button variant="ghost" size="sm" onClick={copy} aria-live="polite">
          {copied ? <Check /> : <Copy />}
          {copied ? 'Copied' : 'Copy'}
          <span className="sr-only">{label}</span>
        </Button>
      </div>
      <pre
        ref={block}
        tabIndex={0}
        className="max-h-96 overflow-auto p-3.5 text-xs leading-relaxed wrap-anywhere whitespace-pre-wrap -outline-offset-2"
      >
        <code>{code}</code>
      </pre>
    </div>
  );
}
