export { AnnalModule } from './annal.module';
export type { AnnalAsyncOptions, AnnalOptions } from './annal.module';
export { AnnalClient } from './annal-client';
export type { ClientOptions } from './annal-client';
export { AnnalProducer } from './annal-producer';
export type { BulkItem, ProducerOptions, PublishOptions, Receipt } from './annal-producer';
export type { Change, FeedOptions } from './change-feed';
export type { Attribution, Found, History, Hit, Long, SearchResult, Version, WriteResult } from './documents';
export { AnnalRequestError } from './request-error';
