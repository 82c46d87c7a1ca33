export { InboxPump } from './inbox-pump';
export { waitingMessagesOf } from './position';
export type { InboxLimits } from './retention';
