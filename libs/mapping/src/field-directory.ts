import type { MappedField } from './fields/mapped-field';
import { AliasNode, type MappingNode, ObjectNode } from './mapping-tree';

/** Every node of a mapping by its full name. Built-in fields are not here. */
export class FieldDirectory {
  readonly fields = new Map<string, MappedField>();
  readonly aliases = new Map<string, AliasNode>();
  readonly objects = new Map<string, ObjectNode>();
  /** For each multi-field, the name of the field in the source that feeds it. */
  readonly multiFieldOwners = new Map<string, string>();

  constructor(root: ObjectNode) {
    for (const child of root.children.values()) this.add(child);
  }

  get size(): number {
    return this.fields.size + this.aliases.size + this.objects.size;
  }

  private add(node: MappingNode, owner?: string): void {
    if (node instanceof AliasNode) {
      this.aliases.set(node.name, node);
    } else if (node instanceof ObjectNode) {
      this.objects.set(node.path, node);
      for (const child of node.children.values()) this.add(child);
    } else {
      this.fields.set(node.name, node);
      if (owner !== undefined) this.multiFieldOwners.set(node.name, owner);
      for (const multiField of node.multiFields) this.add(multiField, owner ?? node.name);
    }
  }
}
