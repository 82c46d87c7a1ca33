export interface DataNodeOptions {
  name: string;
  /** Holds a folder for each index, by uuid. It can always be deleted. */
  directory: string;
  /** The shared cache of mounted indices. It is deleted at each start. */
  cacheFile: string;
  roles: readonly string[];
}

/** Injects the `DataNodeOptions`. */
export const DATA_NODE_OPTIONS = Symbol('data node options');
