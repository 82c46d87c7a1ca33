import { useLayoutEffect, useRef } from 'preact/hooks';
import { Field, submitting } from '../parts/forms';
import { Failure } from '../parts/states';
import { useAction } from '../server/use-action';
import type { DocumentName, Version } from '../server/versions';
import { revert } from './document-history';

interface RevertProps {
  name: DocumentName;
  wanted: Version;
  latest: Version;
  /** `hasTried` says that the document may have changed. */
  onClose: (hasTried: boolean) => void;
}

export function RevertDialog({ name, wanted, latest, onClose }: RevertProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const hasTried = useRef(false);
  const reverting = useAction<void>();
  useLayoutEffect(() => dialog.current!.showModal(), []);
  const close = (): void => dialog.current?.close();
  const confirm = submitting(({ reason = '' }) => {
    hasTried.current = true;
    reverting.run(() => revert(name, wanted, latest, reason).then(close));
  });

  return (
    <dialog
      ref={dialog}
      class="card"
      aria-labelledby="revert-title"
      onClose={() => onClose(hasTried.current)}
    >
      <form class="stack" onSubmit={confirm}>
        <h2 id="revert-title">
          Revert document {name._id} to version {String(wanted._version)}?
        </h2>
        <p class="faint">
          This writes a new version with the old content. Every version stays in the history.
        </p>
        <Field name="reason" label="Reason" hint="Why? It is recorded with the new version" />
        <Failure error={reverting.error} />
        <div class="row trailing">
          <button type="button" onClick={close}>
            Cancel
          </button>
          <button class="primary" disabled={reverting.isBusy}>
            Revert
          </button>
        </div>
      </form>
    </dialog>
  );
}
