import type { JsonObject } from '#json';
import type { ObjectDefinition, PropertyDefinition } from '../definition/definitions';
import { withProperties } from '../definition/merge-properties';
import { type MappingNode, ObjectNode } from '../mapping-tree';

/** The fields that one document adds. They are kept beside the mapping, which is shared and never changes. */
export class NewFields {
  size = 0;
  private readonly added = new Map<
    ObjectNode,
    Map<string, { node: MappingNode; definition: PropertyDefinition }>
  >();

  find(parent: ObjectNode, name: string): MappingNode | undefined {
    return this.added.get(parent)?.get(name)?.node;
  }

  add(parent: ObjectNode, name: string, definition: PropertyDefinition): MappingNode {
    const node = parent.createChild(name, definition);
    for (let object: ObjectNode | undefined = parent; object; object = object.parent) {
      if (!this.added.has(object)) this.added.set(object, new Map());
    }
    this.added.get(parent)?.set(name, { node, definition });
    this.size++;
    return node;
  }

  /** A mapping update with the new fields and the objects that lead to them. */
  toMappings(root: ObjectNode): JsonObject {
    return { properties: Object.fromEntries(this.propertiesOf(root, false)) };
  }

  private propertiesOf(parent: ObjectNode, isNew: boolean): Map<string, PropertyDefinition> {
    const properties = new Map(isNew ? Object.entries(parent.definition.properties ?? {}) : []);
    for (const [name, child] of parent.children) {
      if (child instanceof ObjectNode && this.added.has(child))
        properties.set(name, this.describe(child, isNew));
    }
    for (const [name, { node, definition }] of this.added.get(parent) ?? []) {
      properties.set(name, node instanceof ObjectNode ? this.describe(node, true) : definition);
    }
    return properties;
  }

  private describe(object: ObjectNode, isNew: boolean): ObjectDefinition {
    return withProperties(object.definition, this.propertiesOf(object, isNew));
  }
}
