import { readFileSync } from 'node:fs';
import { STANDARD_FUNCTIONS } from '@shared/php/functions/library';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { evaluatePhp, problemIn } from '../../support/php';
import { ci3Migration, ci4Migration } from '../../support/projects';

/** Puts code on line 7, down a branch that only a real database would take. */
const guarded = (code: string) => ci4Migration('Example', `if ($this->db->tableExists('posts')) {\n${code}\n}`);
const FEW_STEPS = { steps: 20_000, callDepth: 20, memoryMb: 16 };
const RUNS = Number(process.env.TABLESMITH_FUZZ_RUNS ?? 500);

describe('a file beyond the line is named before it runs', () => {
  test.for([
    ["model('UserModel')->save([]);", 'the model UserModel'],
    ["service('encrypter');", 'the service encrypter'],
    ["fopen('a.csv', 'w');", 'opened for writing'],
    ["strtotime('second monday of May');", 'the date "second monday'],
    ["date_default_timezone_set('Mars/Base');", 'the time zone Mars/Base'],
    ["new \\DateTime('back of 7pm');", 'the date "back of'],
    ["filter_var('a', 272);", 'that filter'],
    ["if ($this->db->DBDriver !== 'SQLite3') exec('ls');", 'the function exec()'],
    ["$d = $this->db->DBDriver; $d = $other; if ($d === 'SQLite3') exec('ls');", 'the function exec()'],
    ["switch ($this->db->DBDriver) { case 'MySQLi': echo 1; case 'SQLite3': exec('ls'); }", 'the function exec()'],
    ["file_put_contents('/tmp/x', 'y');", 'the function file_put_contents()'],
    ['`ls`;', 'a shell command'],
    ["eval('1;');", 'eval()'],
    ['new \\PDO("mysql:");', 'the class PDO'],
    ['\\Config\\Services::encrypter();', 'the class Config\\Services'],
    ["$this->db->table('a')->upsert([]);", 'the method upsert()'],
    ['$this->forge->add_field([]);', 'the method add_field()'],
    ['$this->session->get();', '$this->session'],
    ['$this->db->connID;', 'the property connID'],
    ['echo SOME_CONSTANT;', 'the constant SOME_CONSTANT'],
    ["echo $_SERVER['HOME'];", '$_SERVER'],
    ["echo getenv('HOME');", 'the environment variable HOME'],
    ["config('Auth');", 'the config class Auth'],
    ["$name = 'exec'; $name('ls');", 'a function that is chosen as it runs'],
    ["array_map('exec', ['ls']);", 'the function exec()'],
    ["$m = 'query'; $this->db->$m('DO 1');", 'a method that is chosen as it runs'],
    ['include $path;', 'an include whose path'],
    ["preg_match('/(a(?1))/', 'aa');", 'the regular expression'],
    ['global $n;', 'a global variable'],
    ["sprintf('%e', 1);", 'the format %e'],
    ['json_encode([], 1);', 'that JSON flag'],
    ["str_ends_with(needle: 'a', haystack: 'b');", 'the named argument needle'],
  ])('%s', async ([code, construct]) => {
    const problem = await problemIn(guarded(code!));
    expect(problem).toMatchObject({ code: 'php-beyond', line: 7, message: expect.stringContaining(construct!) });
  });

  test('through a method of its own, but not one that nothing calls', async () => {
    const helper = '\nprivate function seed() { service("x"); }';
    expect(await problemIn(ci4Migration('A', '$this->seed();', '', helper))).toMatchObject({ line: 5 });
    expect(await problemIn(ci4Migration('A', '', '$this->seed();', helper))).toBeUndefined();
  });

  test('through a trait, and through an object of another class', async () => {
    const others =
      'trait T { function a() { exec("ls"); } } class O { function b() { system("ls"); } function c() {} }';
    const problem = (code: string) =>
      problemIn(`${ci4Migration('A', `if ($this->db->tableExists('a')) ${code}`, '', 'use T;')} ${others}`);
    expect((await problem('$this->a();'))?.message).toContain('exec()');
    expect((await problem('{ $o = new O(); $o->b(); }'))?.message).toContain('system()');
    expect(await problem('(new O())->c();')).toBeUndefined();
  });

  test.for([
    "if ($this->db->DBDriver === 'SQLite3') $this->forge->other();",
    "$driver = strtolower($this->db->getPlatform()); if ($driver == 'postgre' && $x) exec('a'); else echo 1;",
    "if (in_array($this->db->DBDriver, ['MySQLi'], true)) { return; } exec('a');",
    "switch ($this->db->DBDriver) { case 'MySQLi': break; case 'SQLite3': exec('a'); }",
    "echo match ($this->db->DBDriver) { 'OCI8' => exec('a'), default => 1 };",
  ])('but not down a branch for another driver: %s', async (code) => {
    expect(await problemIn(guarded(code))).toBeUndefined();
  });

  test("in CodeIgniter 3's and ExpressionEngine's spellings", async () => {
    expect((await problemIn(ci3Migration('A', "$this->load->model('m');"), 'ci3'))?.message).toContain('the model m');
    expect(
      (await problemIn(ci3Migration('A', "if ($this->db->table_exists('a')) $this->config->item('x');"), 'ci3'))
        ?.message,
    ).toContain('config item x');
    const addon = ci3Migration(
      'A',
      "ee('Model')->make('Action');",
      '',
      '\\ExpressionEngine\\Service\\Migration\\Migration',
    );
    expect((await problemIn(addon, 'ee'))?.message).toContain("ee('Model')");
  });

  test('a mistake that does not depend on the database is found first too', async () => {
    const late = "$this->db->query('DROP TABLE a');\n$this->forge->createTable('empty');";
    expect(await problemIn(ci4Migration('A', late))).toMatchObject({ code: 'php-error', line: 7 });
    expect(await problemIn(ci4Migration('A', "echo $this->db->query('SELECT 1 AS n')->getRow()->n;"))).toBeUndefined();
  });
});

describe('limits', () => {
  test.for(
    [
      ['while (true) {}', 'steps'],
      ['function f() { f(); } f();', 'nested calls'],
      ["$s = 'x'; while (true) $s .= $s;", 'memory'],
      ["str_repeat('x', 1 << 40);", 'memory'],
      ["str_pad('', 1 << 40);", 'memory'],
      ["sprintf('%999999999d', 1);", 'memory'],
      ['range(0, PHP_INT_MAX);', 'memory'],
      ["$s = str_repeat('x', 99999); str_replace('x', $s, $s);", 'memory'],
      ['$a = [1]; for ($i = 0; $i < 80; $i++) $a = [$a, $a]; json_encode($a);', 'parts in one value'],
      ['$a = []; for ($i = 0; $i < 9999; $i++) $a = [$a]; $a == $a;', 'levels inside one value'],
      ['$o = new stdClass; $o->o = $o; serialize($o);', 'levels inside one value'],
      ["preg_match('/^(?=(a+)+$)/', str_repeat('a', 60) . '!');", 'steps'],
      ['trait T { use T; } class A { use T; } new A;', 'traits'],
      ["$s = 'a'; $s[1 << 40] = 'b';", 'memory'],
      ["new DatePeriod(new DateTime, new DateInterval('P0D'), new DateTime('+1 day'));", 'steps'],
      ['class A extends B {} class B extends A {} new A;', 'parent classes'],
      ['class A { const X = self::X; } A::X;', 'nested calls'],
      [`${'['.repeat(20_000)}${']'.repeat(20_000)};`, 'nesting'],
      [`${'1 . '.repeat(20_000)}1;`, 'nesting'],
      [`'${'x'.repeat(9 << 20)}';`, 'MB of source'],
    ].map(([code, limit]) => ({ name: code!.slice(0, 60), code: code!, limit: limit! })),
  )('$name', async ({ code, limit }) => {
    await expect(evaluatePhp(code, /preg|Period/.test(code) ? FEW_STEPS : undefined)).rejects.toMatchObject({
      code: 'php-limit',
      message: expect.stringContaining(limit),
    });
  });

  test('a pattern that would backtrack for ever just fails to match', async () => {
    expect(await evaluatePhp("echo preg_match('/^(a+)+$/', str_repeat('a', 5000) . '!');")).toBe('0');
  });

  test('a long chain of concatenations is within the limits', async () => {
    expect(await evaluatePhp(`echo strlen(${"'a' . ".repeat(800)}'a');`)).toBe('801');
  });
});

describe('fuzzing: every input ends in a result or an explained error', () => {
  const limits = { steps: 5000, callDepth: 20, memoryMb: 1 };
  const explained = (error: any) => expect(error.code, error.stack).toMatch(/^php-/);
  const read = (name: string) => readFileSync(new URL(`../../fixtures/${name}`, import.meta.url), 'utf8');
  const bodies: string[] = [
    ...read('php-scripts.txt')
      .replaceAll('show(', 'array_map(fn ($v) => $v, [], [], ')
      .split('\n')
      .map((line) => line.replaceAll('⏎', '\n')),
    ...JSON.parse(read('forge.json'))
      .cases.filter((each: any) => each.framework === 'ci4')
      .map((each: any) => each.php),
  ];
  const pieces = fc.constantFrom(
    ...`( ) [ ] { } ; , $ $a $this -> :: => ' " <<<E\n \nE; /* #[ ?> <?php & ... \\ null [] 1e999 new fn ? : @ = 08`.split(
      ' ',
    ),
    '',
  );

  test('damaged migrations', async () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(12), pieces), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(
      fc.constantFrom(...bodies),
      edits,
      fc.option(fc.nat(), { freq: 2 }),
      async (body, changes, cut) => {
        let text = body;
        for (const [at, length, piece] of changes)
          text = text.slice(0, at % (text.length + 1)) + piece + text.slice((at % (text.length + 1)) + length);
        const source = ci4Migration('A', text);
        await problemIn(cut === null ? source : source.slice(0, cut % source.length), 'ci4', limits);
        await evaluatePhp(text, limits).catch(explained);
      },
    );
    await fc.assert(property, { numRuns: RUNS, seed: 6 });
  });

  test('every function and method with arguments of the wrong kind', async () => {
    const methods = `dbforge->add_field dbforge->add_key dbforge->create_table dbforge->add_column dbforge->drop_column db->query db->where
      db->where_in db->like db->insert db->insert_batch db->update_batch db->get db->join db->order_by db->escape db->set config->item`;
    const callee = fc.constantFrom(
      ...STANDARD_FUNCTIONS.keys(),
      ...methods.split(/\s+/).map((method) => `get_instance()->${method}`),
    );
    const value = fc.constantFrom(
      ...`null true 0 -1 3 PHP_INT_MAX PHP_INT_MIN 1e999 -0.5 '' 'a' '%s%5$d%' '/(a/' '/a*/' 'z..a' "\\xff" [] [1,2] ['a'=>[]] [['a'=>1]] (object)[] 'strlen' fn()=>1`.split(
        ' ',
      ),
    );
    const property = fc.asyncProperty(callee, fc.array(value, { maxLength: 4 }), async (name, args) => {
      await evaluatePhp(`${name}(${args.join(', ')});`, limits).catch(explained);
    });
    await fc.assert(property, { numRuns: RUNS * 3, seed: 6 });
  });
});
