export {
  AnnalError,
  illegalArgument,
  invalidRequest,
  isAnnalError,
  messageOf,
  unsupported,
} from './annal-error';
export type { ErrorDescription } from './annal-error';
export { isPassing } from './passing';
