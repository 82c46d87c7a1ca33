export { deferred } from './deferred';
export type { Deferred } from './deferred';
export { Mailbox } from './mailbox';
export { Semaphore } from './semaphore';
export { Supervisor } from './supervisor';
export type { Actor } from './supervisor';
export { Bell } from './bell';
export { Chore } from './chore';
