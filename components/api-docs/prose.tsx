import type { ReactNode } from 'react';

/** The document's descriptions are plain text, with code in backticks. */
export function Prose({ text }: { text: string }): ReactNode {
  return text.split('`').map((part, index) =>
    index % 2 === 0 ? (
      part
    ) : (
      <code key={index} className="code">
        {part}
      </code>
    ),
  );
}
