import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { removeDirectory, scratchDirectory, startAnnal } from '../harness';
import { runSuite } from './runner';

const FILE = `
setup:
  - do: { index: { index: birds, id: 007, body: { weight: 2.0, ring: 9007199254740993 } } }
  - set: { _id: bird }
---
keeps numbers as they are written:
  - do: { get: { index: birds, id: $bird } }
  - match: { _id: '/^ 00 \\d $/', _source: { weight: 2, ring: 9007199254740993 } }
  - do: { indices.get_mapping: {} }
  - match: { birds.mappings.properties.weight.type: float }
---
starts from an empty server:
  - match: { _version: 1 }
  - do: { catch: missing, get: { index: birds, id: other } }
  - is_false: found
---
sees the last digit:
  - do: { get: { index: birds, id: $bird } }
  - match: { _source.ring: 9007199254740992 }
---
wants the error that it names:
  - do: { catch: conflict, get: { index: birds, id: other } }
---
is for older versions:
  - skip: { version: ' - 3.10.0' }
---
is excused:
  - is_true: absent
`;

it('tells the sections that pass, fail and are skipped', async () => {
  const [annal, directory] = [await startAnnal(), scratchDirectory()];
  try {
    const skip = join(directory, 'skip.tsv');
    writeFileSync(join(directory, 'birds.yml'), FILE);
    writeFileSync(skip, 'birds.yml\tis excused\tit cannot pass\n');
    const lines: string[] = [];
    await runSuite(annal, { directory, skip, report: (line) => lines.push(line.split(/[\n]|: it/)[0]) });
    expect(lines).toEqual([
      'FAIL birds.yml\tsees the last digit',
      'FAIL birds.yml\twants the error that it names',
      'SKIP birds.yml\tis for older versions',
      'SKIP birds.yml\tis excused',
      'conformance: 2 passed, 2 failed, 2 skipped',
    ]);
  } finally {
    await annal.close();
    removeDirectory(directory);
  }
});
