export { InboxPump } from './inbox-pump';
export { waitingMessagesOf } from './position';
