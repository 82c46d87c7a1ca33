import { useEffect, useRef } from 'preact/hooks';
import { submitting } from './parts/forms';
import { setKey } from './server/api-key';

export function KeyPrompt({ wasRefused }: { wasRefused: boolean }) {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.focus(), []);

  return (
    <form class="card prompt" onSubmit={submitting(({ key }) => setKey(key))}>
      <h1>This server needs an API key</h1>
      <p class="faint">The key stays in this tab, and is forgotten when you close it.</p>
      {wasRefused && (
        <p class="notice bad" role="alert">
          That key is not known, or has been revoked.
        </p>
      )}
      <input ref={input} name="key" type="password" aria-label="API key" pattern="\s*[!-~]+\s*" required />
      <button class="primary">Continue</button>
    </form>
  );
}
