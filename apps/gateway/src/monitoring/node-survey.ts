import type { AddressInfo } from 'node:net';
import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { AnnalError, type ErrorDescription } from '#errors';
import type { ClusterMetadata, NodeMetadata } from '#metadata';
import { GetMachineReport, type MachineReport } from '#protocol';
import { SURVEY_TIMEOUT_MS } from '#shard-client';
import { Bus, dataNode } from '#transport';
import { GatewayIdentity } from '../gateway-identity';
import { selectNodes } from './node-selection';

const EVERY_INTERFACE = ['0.0.0.0', '::'];

/** A data node. Its name is also its id. */
export interface SurveyedNode extends Omit<NodeMetadata, 'host' | 'ip'>, MachineReport {
  /** Set if this gateway runs in its process, as the controller then does too. */
  httpAddress?: string;
}

export interface SurveyedNodes {
  nodes: SurveyedNode[];
  /** The `_nodes` of an answer. */
  summary: { total: number; successful: number; failed: number; failures?: ErrorDescription[] };
}

/** Asks data nodes about their processes and machines. */
@Injectable()
export class NodeSurvey {
  constructor(
    private readonly bus: Bus,
    private readonly gateway: GatewayIdentity,
    private readonly http: HttpAdapterHost,
  ) {}

  /** The nodes that a filter such as `_local` or `rack:r1` picks, or all, by name. */
  async of(metadata: ClusterMetadata, filter?: string): Promise<SurveyedNodes> {
    const known = [...metadata.nodes.values()].map((node) => this.withAllRoles(node));
    const selected = selectNodes(known, filter, this.gateway.name);
    const results = await Promise.allSettled(selected.map((node) => this.ask(node)));
    const nodes = results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
    const failures = results.flatMap((result, at) =>
      result.status === 'rejected' ? [failureOf(selected[at], result.reason)] : [],
    );
    const summary = { total: selected.length, successful: nodes.length, failed: failures.length };
    return { nodes, summary: failures.length > 0 ? { ...summary, failures } : summary };
  }

  private withAllRoles(node: NodeMetadata): NodeMetadata {
    return node.name === this.gateway.name ? { ...node, roles: ['cluster_manager', ...node.roles] } : node;
  }

  private async ask(node: NodeMetadata): Promise<SurveyedNode> {
    const report = await this.bus.call(
      dataNode(node.name),
      GetMachineReport,
      {},
      { timeoutMs: SURVEY_TIMEOUT_MS },
    );
    if (node.name !== this.gateway.name) return { ...node, ...report };
    const { address, port } = this.http.httpAdapter.getHttpServer().address() as AddressInfo;
    const ip = EVERY_INTERFACE.includes(address) ? report.ip : address;
    return { ...node, ...report, host: ip, ip, httpAddress: `${ip.includes(':') ? `[${ip}]` : ip}:${port}` };
  }
}

function failureOf({ name }: NodeMetadata, error: unknown): ErrorDescription {
  const reason = `node [${name}] did not answer`;
  return { type: 'failed_node_exception', reason, node_id: name, caused_by: AnnalError.describe(error) };
}
