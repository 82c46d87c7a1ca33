import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EMULATORS, EMULATORS_DIRECTORY } from '../testing/emulators';
import { describeLargeBlobs } from '../testing/large-blob-contract';
import { openIn } from '../testing/services';
import { describeStoreContract } from '../testing/store-contract';

if (!EMULATORS_DIRECTORY) {
  process.stderr.write(
    'Skipping the cloud emulators: TEST_EMULATORS is not set. `.ci/run` installs and runs them.\n',
  );
}

(EMULATORS_DIRECTORY ? describe : describe.skip).each(Object.keys(EMULATORS))('on %s', (name) => {
  let scratch, service;
  beforeAll(async () => {
    scratch = mkdtempSync(join(tmpdir(), 'annal-emulator-'));
    service = await EMULATORS[name](scratch);
  });
  afterAll(async () => {
    await service?.server.close();
    rmSync(scratch, { recursive: true });
  });

  // This emulator never reads ifGenerationMatch, so only the fake checks create-only writes to Google's API.
  const flaws = { ignoresConditions: name === 'gcp-storage-emulator' };
  describeStoreContract('emulated', () => openIn(service), flaws);
  describeLargeBlobs(() => openIn(service), flaws);
});
