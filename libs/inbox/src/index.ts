export { InboxPump } from './inbox-pump';
export type { InboxLimits } from './retention';
