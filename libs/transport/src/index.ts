export { Bus, CONTROLLER, dataNode, endpoint } from './bus';
export type { BusHandler, CallOptions, Endpoint, RequestOf, ResponseOf } from './bus';
