import { EMPTY_METADATA } from '../state/cluster-metadata';
import { hasRight } from './clearance';

it.each([
  [{ read: ['*'] }, 'read', '.history-logs-1', false],
  [{ read: ['.history-*'] }, 'read', '.history-logs-1', false],
  [{ read: ['*'] }, 'read', 'partial-shrink-a1-.history-logs-1', false],
  [{ history: ['logs'] }, 'read', '.history-logs-000001', true],
  [{ history: ['logs'] }, 'read', 'partial-.history-logs-1', true],
  [{ history: ['logs'] }, 'read', '.history-logs-old-1', false],
  [{ manage: ['logs'] }, 'manage', '.history-logs-1', true],
  [{ read: ['logs-*'] }, 'read', 'restored-shrink-a1-logs-1', true],
  [{ read: ['logs-*'] }, 'read', 'other-logs-1', false],
  [{ history: ['logs'] }, 'read', 'logs', true],
  [{ read: ['logs'], write: ['logs'], manage: ['logs'] }, 'history', 'logs', false],
  [{ read: ['*-*'] }, 'read', '*', false],
])('%j gives %s on %s: %s', (grants, right, name, expected) => {
  expect(hasRight(EMPTY_METADATA, grants, right, name)).toBe(expected);
});
