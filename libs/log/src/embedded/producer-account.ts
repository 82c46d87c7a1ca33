import { INBOX_SUBJECTS } from '#events';

export const PRODUCER_USER = 'producer';
/** Takes the place of `$JS.API.` in the requests of producers that `ReaderGuard` answers. */
export const GUARDED_PREFIX = 'annal.guarded.';

/** Subjects of Annal's account that producers reach as they are. */
const SERVICES = [`${INBOX_SUBJECTS.index}>`, `${INBOX_SUBJECTS.bulk}>`, '$JS.API.INFO'];
/** The same, with many answers to one request. Producers cannot learn the names of Annal's own consumers. */
const STREAMED_SERVICES = ['$JS.API.CONSUMER.MSG.NEXT.*.*', '$JS.ACK.>'];
const GUARDED_APIS = [
  'STREAM.>',
  'CONSUMER.CREATE.>',
  'CONSUMER.DURABLE.CREATE.>',
  'CONSUMER.INFO.>',
  'CONSUMER.DELETE.>',
];
const BROADCASTS = ['annal.log.>', `${INBOX_SUBJECTS.rejected}>`];

/**
 * Permissions alone cannot fence a producer in: the server publishes to any reply subject that a client names, the
 * log's among them. So producers have an account of their own, which their replies never leave.
 */
export function producerAccess(account: string, password: string): { exports: object[]; producers: object } {
  const direct = [...SERVICES, ...STREAMED_SERVICES];
  const publish = [...direct, ...GUARDED_APIS.map((api) => `$JS.API.${api}`)];
  return {
    exports: [
      ...[...SERVICES, `${GUARDED_PREFIX}>`].map((service) => ({ service })),
      ...STREAMED_SERVICES.map((service) => ({ service, response_type: 'stream' })),
      ...BROADCASTS.map((stream) => ({ stream })),
    ],
    producers: {
      users: [{ user: PRODUCER_USER, password, permissions: { publish: { allow: publish } } }],
      imports: [
        ...direct.map((subject) => ({ service: { account, subject } })),
        ...GUARDED_APIS.map((api) => ({
          service: { account, subject: GUARDED_PREFIX + api },
          to: `$JS.API.${api}`,
        })),
        ...BROADCASTS.map((subject) => ({ stream: { account, subject } })),
      ],
    },
  };
}
