import { type Checkpoint, signCheckpoint, type SigningKey, type TreeRoot } from '#audit';
import { illegalArgument } from '#errors';

/** Signs with this gateway's key. A gateway that was given none refuses, and says how to give it one. */
export class Signer {
  constructor(private readonly signingKey?: SigningKey) {}

  get key(): SigningKey {
    if (this.signingKey) return this.signingKey;
    throw illegalArgument(
      'this gateway has no key to sign checkpoints with; start every gateway with the same --signing-key FILE',
    );
  }

  sign(uuid: string, trees: readonly TreeRoot[]): Checkpoint {
    return signCheckpoint(this.key, uuid, trees);
  }
}
