// Preloaded into a data node by the fault suite. Each line of JSON on standard input says what is wrong with the node
// from then on. The product has no such switches.
const { createInterface } = require('node:readline');
const { setTimeout: pause } = require('node:timers/promises');
const { Append } = require('../../../dist/libs/log/src/append');
const { JetStreamStream } = require('../../../dist/libs/log/src/jetstream-stream');
const { Shard } = require('../../../dist/libs/shard/src/shard');

let faults = {};

function wrap(owner, name, replacement) {
  const original = owner[name];
  owner[name] = function (...args) {
    return replacement.call(this, () => original.apply(this, args), ...args);
  };
}

wrap(Date, 'now', (now) => now() + (faults.clockOffsetMs ?? 0));

// Deaf: news of the metadata stops arriving, so the node does not hear that it has been replaced.
wrap(JetStreamStream.prototype, 'read', async function* (read, _after, options) {
  for await (const batch of read()) {
    while (faults.deaf && options?.follow && this.stream.name === 'ANNAL_METADATA') await pause(20);
    yield batch;
  }
});

// Unfenced: a primary appends wherever the log ends, and takes for granted that it is current.
wrap(Append.prototype, 'run', async function (run) {
  if (!faults.unfenced) return run();
  const { stream, message, expectedSequence } = this.request;
  await this.client.publish(stream.subject, message.data, { headers: message.headers });
  return expectedSequence + 1;
});
wrap(Shard.prototype, 'confirmCurrent', async (confirm) => (faults.unfenced ? undefined : confirm()));

if (require('node:worker_threads').isMainThread) {
  createInterface({ input: process.stdin }).on('line', (line) => {
    faults = JSON.parse(line);
    console.log('sabotaged');
  });
}
