import { linkTo, type Parameters } from '../address';
import type { DocumentName } from '../server/versions';

/** `shown` picks the version: `to` is a `_seq_no`. */
export function DocumentLink({ name, shown }: { name: DocumentName; shown?: Parameters }) {
  const { _index: index, _id: id, _routing: routing } = name;
  return (
    <a class="id" href={linkTo('document', { index, id, routing, ...shown })}>
      {id}
    </a>
  );
}
