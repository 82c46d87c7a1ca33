export { AnnalError, illegalArgument, isAnnalError, messageOf, unsupported } from './annal-error';
export type { ErrorDescription, ErrorDetails } from './annal-error';
