import clsx from 'clsx';
import { ChevronDown } from 'lucide-react';
import { useId, type ComponentProps, type ReactNode } from 'react';

interface Labelling {
  label: string;
  hint?: ReactNode;
  error?: string;
  /** Only screen readers get the label. */
  hideLabel?: boolean;
  className?: string;
}

// Below 16px, a phone zooms in on the field that has the focus.
const CONTROL =
  'block min-h-9 w-full rounded-lg border border-line-strong bg-surface px-3 py-1.5 text-base text-ink shadow-card -outline-offset-1 placeholder:text-muted disabled:cursor-not-allowed disabled:bg-subtle disabled:text-muted aria-invalid:border-danger sm:text-sm';

/** Splits a field's props into those of its control and a frame that labels the control. */
function useField<Props extends Labelling & { id?: string }>(props: Props) {
  const { label, hint, error, hideLabel, className, ...rest } = props;
  const generatedId = useId();
  const id = props.id ?? generatedId;
  const note = error ?? hint;
  const control = {
    ...rest,
    id,
    'aria-invalid': error ? true : undefined,
    'aria-describedby': note ? `${id}-note` : undefined,
  };
  const noteElement = note && (
    <p
      id={`${id}-note`}
      role={error ? 'alert' : undefined}
      className={clsx('mt-1 text-xs', error ? 'text-danger' : 'text-muted')}
    >
      {note}
    </p>
  );
  const frame = (children: ReactNode): ReactNode => (
    <div className={clsx('min-w-0', className)}>
      <label
        htmlFor={id}
        className={hideLabel ? 'sr-only' : 'mb-1.5 block text-[13px] font-medium'}
      >
        {label}
      </label>
      <div className="relative">{children}</div>
      {noteElement}
    </div>
  );
  return { control, frame, noteElement };
}

type TextFieldProps = Labelling &
  ComponentProps<'input'> & { /** One character, such as "$". */ prefix?: string };

export function TextField({ prefix, ...props }: TextFieldProps): ReactNode {
  const { control, frame } = useField(props);
  return frame(
    <>
      {prefix && (
        <span aria-hidden className="absolute top-1/2 left-3 -translate-y-1/2 text-muted">
          {prefix}
        </span>
      )}
      <input {...control} className={clsx(CONTROL, prefix && 'pl-6.5 tabular-nums')} />
    </>,
  );
}

export function TextArea(props: Labelling & ComponentProps<'textarea'>): ReactNode {
  const { control, frame } = useField(props);
  return frame(<textarea rows={4} {...control} className={CONTROL} />);
}

export type SelectProps = Labelling &
  ComponentProps<'select'> & { options: { value: string; label: string }[] };

export function Select({ options, ...props }: SelectProps): ReactNode {
  const { control, frame } = useField(props);
  return frame(
    <>
      <select {...control} className={clsx(CONTROL, 'appearance-none truncate pr-8')}>
        {options.map(({ value, label }) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
      <ChevronDown className="pointer-events-none absolute top-1/2 right-2.5 -translate-y-1/2 text-muted" />
    </>,
  );
}

/** With `type="radio"` it is one choice of several. */
export function Checkbox(props: Labelling & ComponentProps<'input'>): ReactNode {
  const { control, noteElement } = useField(props);
  return (
    <div className={clsx('flex gap-2.5', props.className)}>
      <input type="checkbox" {...control} className="mt-0.5 size-4 shrink-0 accent-accent" />
      <div className="min-w-0">
        <label htmlFor={control.id} className={props.hideLabel ? 'sr-only' : 'font-medium'}>
          {props.label}
        </label>
        {noteElement}
      </div>
    </div>
  );
}
