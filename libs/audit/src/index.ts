export {
  consistencyProblem,
  lineageProblem,
  parseCheckpoint,
  parsePublicKey,
  signatureProblem,
  signCheckpoint,
} from './checkpoint';
export type { Checkpoint, Problem, TreeRoot } from './checkpoint';
export { SigningKey } from './signing-key';
export { partialMark, trailLineOf } from './trail-line';
export type { TrailFilter } from './trail-line';
export { TrailVerifier, trustedKeysOf } from './trail-verifier';
export type { TrailVerdict, Trust } from './trail-verifier';
export type { Verification } from './verification';
