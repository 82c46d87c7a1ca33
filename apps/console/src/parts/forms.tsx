import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Parameters } from '../address';

/** A form's `onSubmit` that hands over its fields, trimmed, and stays on the page. */
export function submitting(take: (fields: Parameters) => void): JSX.SubmitEventHandler<HTMLFormElement> {
  return (event) => {
    event.preventDefault();
    const fields = [...new FormData(event.currentTarget)].map(([name, value]) => [
      name,
      String(value).trim(),
    ]);
    take(Object.fromEntries(fields));
  };
}

interface FieldProps {
  name: string;
  label: string;
  value?: string;
  hint?: string;
  /** A key that moves the focus here. */
  shortcut?: string;
}

/** A text field that follows `value` when that changes, and otherwise keeps what is being typed. */
export function Field({ name, label, value = '', hint = label, shortcut }: FieldProps) {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    input.current!.value = value;
  }, [value]);
  useLayoutEffect(() => {
    const focus = (event: KeyboardEvent): void => {
      if (event.key !== shortcut || (event.target as Element).matches('input:not([type=range])')) return;
      event.preventDefault();
      input.current!.select();
    };
    if (shortcut) addEventListener('keydown', focus);
    return () => removeEventListener('keydown', focus);
  }, [shortcut]);

  return (
    <input
      ref={input}
      name={name}
      aria-label={label}
      aria-keyshortcuts={shortcut}
      placeholder={hint}
      autocomplete="off"
      spellcheck={false}
    />
  );
}
