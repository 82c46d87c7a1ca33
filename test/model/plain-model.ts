/** What a shard must answer, worked out from a plain list of versions. */
export class PlainModel {
  readonly versions = [];
  /** What was superseded by this time has been deleted. */
  horizon = 0;

  /** Applies a write, and gives the result or error type that it must have had. */
  apply(write, recordedAt) {
    const own = this.versions.filter((version) => version.id === write.id);
    const last = own.at(-1);
    const record = (op, source) => {
      this.versions.push({
        id: write.id,
        seqNo: this.versions.length,
        version: own.length + 1,
        op,
        source,
        recordedAt,
      });
      if (last) last.supersededAt = recordedAt;
      if (op === 'delete') return last?.source ? 'deleted' : 'not_found';
      return last?.source ? 'updated' : 'created';
    };
    switch (write.action) {
      case 'delete':
        return record('delete');
      case 'create':
        return last?.source ? 'version_conflict_engine_exception' : record('index', JSON.parse(write.source));
      case 'update': {
        if (!last?.source) return 'document_missing_exception';
        const merged = { ...last.source, ...JSON.parse(write.doc) };
        return JSON.stringify(merged) === JSON.stringify(last.source) ? 'noop' : record('update', merged);
      }
      case 'revert': {
        const target = own[write.to.version - 1];
        if (!target) return 'document_missing_exception';
        if (target.supersededAt <= this.horizon) return 'history_expired_exception';
        return target.source ? record('revert', target.source) : 'illegal_argument_exception';
      }
      default:
        return record('index', JSON.parse(write.source));
    }
  }

  /** The versions that a read sees, as it sees them. */
  visible({ history = false, asOf = Infinity }) {
    return this.versions
      .filter((version) => version.recordedAt <= asOf && !(version.supersededAt <= this.horizon))
      .map((version) => ({
        ...version,
        supersededAt: version.supersededAt <= asOf ? version.supersededAt : undefined,
      }))
      .filter((version) => history || (version.source && version.supersededAt === undefined));
  }
}
