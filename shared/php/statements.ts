import { descendantsOf, type Node, type NodeOf } from './ast';
import { evaluateSetting, isInstance } from './classes';
import { hasCode } from './errors';
import { type Frame, type Jump, Thrown } from './machine';
import { compare } from './operators';
import { assign, lookUp, placeOf } from './places';
import { hold, PhpArray, PhpObject, toArray, toBool, toIndex, toStr, Unreadable, weightOf } from './values';

type Outcome = Promise<Jump | undefined>;

/** A config file's statement could not be followed, so nothing that it may have set can be trusted. */
async function forgetAssignments(statement: Node, frame: Frame): Promise<void> {
  for (const node of descendantsOf(statement)) {
    if (node.kind === 'assign') await assign(node.left, new Unreadable(), frame).catch(() => undefined);
  }
}

async function executeAll(statements: Node[], frame: Frame): Outcome {
  for (const statement of statements) {
    try {
      const jump = await frame.machine.execute(statement, frame);
      if (jump) return jump;
    } catch (error) {
      if (!frame.machine.tolerant || !(error instanceof Thrown || hasCode(error, 'php-beyond', 'php-error')))
        throw error;
      await forgetAssignments(statement, frame);
    }
  }
  return undefined;
}

/** What is left of a jump once it has passed through one loop or switch. */
function passOn(jump: Jump | undefined): Jump | undefined {
  if (!jump || jump.kind === 'return') return jump;
  return jump.levels > 1 ? { kind: jump.kind, levels: jump.levels - 1 } : undefined;
}

function leavesLoop(jump: Jump | undefined): boolean {
  return jump !== undefined && (jump.kind !== 'continue' || jump.levels > 1);
}

async function lastIsTrue(nodes: Node[], frame: Frame): Promise<boolean> {
  let result = true;
  for (const node of nodes) result = toBool(await frame.machine.evaluate(node, frame));
  return result;
}

async function executeLoop(node: NodeOf<'while' | 'for'>, frame: Frame): Outcome {
  const [init, test, increment] = node.kind === 'for' ? [node.init, node.test, node.increment] : [[], [node.test], []];
  await lastIsTrue(init, frame);
  for (let untested = node.kind === 'do'; untested || (await lastIsTrue(test, frame)); untested = false) {
    const jump = await frame.machine.execute(node.body, frame);
    if (leavesLoop(jump)) return passOn(jump);
    await lastIsTrue(increment, frame);
  }
  return undefined;
}

async function executeForeach(node: NodeOf<'foreach'>, frame: Frame): Outcome {
  const source = await frame.machine.evaluate(node.source, frame);
  if (!(source instanceof PhpArray || source instanceof PhpObject)) {
    frame.machine.notice('foreach is given something that is not an array.');
    return undefined;
  }
  const byReference = node.value.kind === 'variable' && node.value.byref;
  for (const [key, value] of hold((source instanceof PhpObject && source.items) || toArray(source)).entries) {
    await assign(node.value, value, frame);
    if (node.key) await assign(node.key, key, frame);
    const jump = await frame.machine.execute(node.body, frame);
    if (byReference) {
      const offset: Node = { kind: 'string', value: String(key), raw: '', line: node.line };
      const element: Node = { kind: 'offsetlookup', what: node.source, offset, line: node.line };
      const changed = await lookUp(node.value, frame, true);
      const stillThere = (await lookUp(element, frame, true)) !== undefined;
      if (changed !== undefined && stillThere) await assign(element, changed, frame);
    }
    if (leavesLoop(jump)) return passOn(jump);
  }
  return undefined;
}

async function executeSwitch({ test, body }: NodeOf<'switch'>, frame: Frame): Outcome {
  const { machine } = frame;
  const subject = await machine.evaluate(test, frame);
  let start = body.children.findIndex((branch) => !branch.test);
  for (const [index, branch] of body.children.entries()) {
    machine.budget.spend(weightOf(subject) >> 3);
    if (!branch.test || compare(subject, await machine.evaluate(branch.test, frame)) !== 0) continue;
    start = index;
    break;
  }
  if (start < 0) return undefined;
  return passOn(
    await executeAll(
      body.children.slice(start).flatMap((branch) => branch.body ?? []),
      frame,
    ),
  );
}

async function executeCatching(node: NodeOf<'try'>, frame: Frame): Outcome {
  try {
    return await frame.machine.execute(node.body, frame);
  } catch (error) {
    const exception = error instanceof Thrown ? error.exception : frame.machine.host.toException(error);
    const handler =
      exception && node.catches.find(({ what }) => what.some((type) => isInstance(exception, type.resolved)));
    if (!exception || !handler) throw error;
    if (!(error instanceof Thrown)) frame.machine.host.caught(error);
    if (handler.variable) await assign(handler.variable, exception, frame);
    return frame.machine.execute(handler.body, frame);
  }
}

async function executeTry(node: NodeOf<'try'>, frame: Frame): Outcome {
  let jump: Jump | undefined;
  try {
    jump = await executeCatching(node, frame);
  } catch (error) {
    // PHP skips `finally` when the process ends, which is what our own stops amount to.
    if (error instanceof Thrown || frame.machine.host.toException(error))
      await frame.machine.execute(node.always, frame);
    throw error;
  }
  return (await frame.machine.execute(node.always, frame)) ?? jump;
}

async function bindStatics({ variables }: NodeOf<'static'>, frame: Frame): Promise<void> {
  const { machine } = frame;
  const holder = frame.closure ?? frame.owner;
  for (const declared of variables) {
    const [{ name }, initial] = declared.kind === 'variable' ? [declared] : [declared.variable, declared.defaultValue];
    const cells = machine.staticVariables.get(declared) ?? new Map();
    const cell = cells.get(holder) ?? { value: initial ? hold(await machine.evaluate(initial, frame)) : null };
    machine.staticVariables.set(declared, cells.set(holder, cell));
    frame.variables.set(String(name), cell);
  }
}

export async function execute(node: Node, frame: Frame): Outcome {
  const { machine } = frame;
  switch (node.kind) {
    case 'program':
    case 'namespace':
    case 'declare':
    case 'block':
      return executeAll(node.children, frame);
    case 'class':
    case 'function':
    case 'usegroup':
    case 'inline':
    case 'noop':
      break;
    case 'constantstatement':
      for (const { name, value } of node.constants) {
        if (value) machine.host.constants.set(name.name, hold(await evaluateSetting(value, frame)));
      }
      break;
    case 'static':
      await bindStatics(node, frame);
      break;
    case 'echo':
      for (const part of node.expressions) machine.host.print(toStr(await machine.evaluate(part, frame)));
      break;
    case 'unset':
      for (const target of node.variables) {
        if (target.kind === 'variable') frame.variables.delete(String(target.name));
        else if ((await lookUp(target, frame, true)) !== undefined) (await placeOf(target, frame)).set(undefined);
      }
      break;
    case 'if':
      return machine.execute(toBool(await machine.evaluate(node.test, frame)) ? node.body : node.alternate, frame);
    case 'while':
    case 'do':
    case 'for':
      return executeLoop(node, frame);
    case 'foreach':
      return executeForeach(node, frame);
    case 'switch':
      return executeSwitch(node, frame);
    case 'try':
      return executeTry(node, frame);
    case 'break':
    case 'continue':
      return { kind: node.kind, levels: node.level ? toIndex(await machine.evaluate(node.level, frame)) : 1 };
    case 'return':
      return { kind: 'return', value: node.expr ? await machine.evaluate(node.expr, frame) : null };
    default:
      await machine.evaluate(node.kind === 'expressionstatement' ? node.expression : node, frame);
  }
  return undefined;
}
