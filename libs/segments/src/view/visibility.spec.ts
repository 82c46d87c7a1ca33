import fc from 'fast-check';
import { openView, Supersessions } from '..';
import { bytesOf, open } from '../testing/sample';

const words = fc.array(fc.constantFrom('a', 'b', 'x/y'), { maxLength: 4 });
const row = fc.record({
  text: fc.array(
    words.map((each) => each.join(' ')),
    { maxLength: 2 },
  ),
  tag: words,
});
const document = fc.record({ row, children: fc.array(row, { maxLength: 1 }) });

async function seenAt(live, time) {
  const [segment] = (await openView([live], time, false)).segments;
  return [[...(await segment.roots())], await segment.statistics('text'), await segment.statistics('tag')];
}

test('statistics that follow each supersession are those of a new count', () => {
  const documents = fc.array(document, { minLength: 80, maxLength: 120 });
  const steps = fc.array(fc.array(fc.nat(79), { maxLength: 5 }), { minLength: 3, maxLength: 10 });
  const property = fc.asyncProperty(documents, steps, async (all, ended) => {
    const bytes = bytesOf(all.map(({ row, children }, seqNo) => ({ ...row, children, seqNo })));
    const supersessions = new Supersessions();
    const followed = { segment: await open(bytes), supersessions };
    const gone = new Set();
    let time = 1000;
    for (const seqNos of ended) {
      for (const seqNo of seqNos) if (gone.size < gone.add(seqNo).size) supersessions.add(seqNo, ++time);
      const fresh = { segment: await open(bytes), supersessions };
      expect(await seenAt(followed, time)).toEqual(await seenAt(fresh, time));
    }
  });
  return fc.assert(property, { seed: 11, numRuns: 25 });
});
