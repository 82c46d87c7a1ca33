export { DirectoryLock } from './directory-lock';
export { EmbeddedServer } from './embedded/embedded-server';
export { JetStreamLog } from './jetstream-log';
export { JetStreamStore } from './jetstream-store';
export { NatsLink } from './nats-link';
export type { NatsSecurity } from './nats-link';
export { syncWarning } from './server-checks';
export { JetStreamInbox } from './inbox/jetstream-inbox';
export { ReaderGuard } from './embedded/reader-guard';
