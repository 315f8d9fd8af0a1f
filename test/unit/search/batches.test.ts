import { setImmediate as nextTurn } from 'node:timers/promises';
import { Batches, MOST_WAITING } from '@main/search/batches';
import { expect, test } from 'vitest';

function behind() {
  const batches = new Batches();
  const sent = Array.from({ length: MOST_WAITING }, () => {
    expect(batches.backlog()).toBeUndefined();
    batches.noteSent();
    return batches.lend(10).buffer;
  });
  const held = batches.backlog()!;
  return { batches, sent, isHeld: () => Promise.race([held.then(() => false), nextTurn(true)]) };
}

test('the server is held back until the worker has caught up by half, and memory is used again', async () => {
  const { batches, sent, isHeld } = behind();
  batches.takeBack(sent[0]!);
  expect(await isHeld()).toBe(true);
  expect(batches.lend(5_000_000).length).toBe(5_000_000);
  expect(batches.lend(10).buffer).toBe(sent[0]);
  for (const room of sent.slice(1, MOST_WAITING / 2)) batches.takeBack(room);
  expect(await isHeld()).toBe(false);
});

test('a worker that has ended holds nothing back', async () => {
  const { batches, isHeld } = behind();
  batches.close();
  expect([await isHeld(), batches.backlog()]).toEqual([false, undefined]);
});
