export type { NamedSnapshot, ShardWork, Wait } from './actions/action';
export { isNearRollover, pendingRolloverOf } from './actions/rollover';
export { decideLifecycle } from './commands';
export type { LifecycleCommand } from './commands';
export { explainLifecycle, explainRetention } from './explain';
export { parsePolicy } from './policies/parse-policy';
export { policyNotFound, usersOf } from './policies/stored-policies';
export { decideStep, isWait, needsAttention, observeStep } from './progress/take-step';
export { historyPolicyOf, historyRolloverOf, isHistoryManaged } from './policies/history-policy';
