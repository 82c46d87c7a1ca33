import { ClusterManagerTimeout, Flag, List } from '../http';

export class WaitParameters extends ClusterManagerTimeout {
  @Flag() wait_for_completion?: boolean;
}

/** Which indices and data streams a snapshot or a restore takes. */
export class SelectionBody {
  @List() indices?: string[];
  @Flag() ignore_unavailable?: boolean;
  @Flag() allow_no_indices?: boolean;
  @List() expand_wildcards?: string[];
}
