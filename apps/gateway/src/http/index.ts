export { attributionOf } from './attribution';
export { withRootCause } from './error-response';
export { statusOf } from './error-status';
export {
  AnyValue,
  Choice,
  Decimal,
  Duration,
  Flag,
  Integer,
  List,
  LongInteger,
  Nested,
  NestedList,
  ObjectValue,
  Required,
  Text,
  Unsupported,
} from './fields';
export { Reply } from './reply';
export type { RestRequest } from './rest-request';
export { Route } from './route';
export { bindBody } from './shape';
export {
  ClusterManagerTimeout,
  IndicesParameters,
  indicesOptionsOf,
  SourceParameters,
  sourceFilterOf,
  Timeouts,
} from './shared-parameters';
