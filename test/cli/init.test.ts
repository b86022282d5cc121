import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { dependencyOn } from '../../lib/cli/own-dependency.js';
import { inEmptyFolders, json, run, write } from './harness.js';

inEmptyFolders();

const read = (path) => readFileSync(path, 'utf8');

test('the new project validates, and its scenario passes', async () => {
  expect((await run(['init', 'My Project'])).out).toContain("cd 'My Project'\n");
  process.chdir('My Project');
  expect(await json('validate pipelines local')).toMatchObject({
    problems: [],
    pipelines: [{ id: 'orders' }, { id: 'hello' }],
  });
  expect(await run('simulate scenarios')).toMatchObject({ code: 0, err: '' });
  expect(existsSync(resolve('pipelines', /\$schema=(.*)/.exec(read('pipelines/orders.yaml'))[1]))).toBe(true);
  const { name, dependencies } = JSON.parse(read('package.json'));
  expect(name).toBe('my-project');
  expect(JSON.parse(read(resolve(dependencies['interlock-cdk'].replace('file:', ''), 'package.json'))).name).toBe(
    'interlock-cdk',
  );
});

test('nothing is overwritten, and package.json only gains what it lacks', async () => {
  const manifest = {
    name: 'mine',
    type: 'commonjs',
    scripts: { test: 'jest' },
    devDependencies: { 'interlock-cdk': 'file:x.tgz', constructs: '10.0.0' },
  };
  write('package.json', JSON.stringify(manifest, undefined, '\t'));
  write('pipelines/orders.yaml', 'mine');
  expect((await run('init')).out).toMatch(/kept +pipelines\/orders\.yaml/);
  expect(read('pipelines/orders.yaml')).toBe('mine');
  expect(read('package.json')).toContain('\n\t"name"');
  expect(JSON.parse(read('package.json'))).toMatchObject(manifest);
  expect(Object.keys(JSON.parse(read('package.json')).dependencies)).toEqual(['aws-cdk-lib']);
  expect((await run('init')).out).not.toMatch(/created|added/);
});

test('a package.json that cannot be read stops it before any write', async () => {
  write('package.json', '{');
  expect((await run('init')).code).toBe(2);
  expect([read('package.json'), existsSync('cdk.json')]).toEqual(['{', false]);
});

test.each([
  ['package.json', { dependencies: { 'interlock-cdk': 'file:../packs/i.tgz' } }, 'file:../../packs/i.tgz'],
  [
    'package.json',
    { devDependencies: { 'interlock-cdk': 'git+https://git.example.com/i.git#v1' } },
    'git+https://git.example.com/i.git#v1',
  ],
  [
    'node_modules/.package-lock.json',
    { packages: { 'node_modules/interlock-cdk': { resolved: 'file:i.tgz' } } },
    'file:../i.tgz',
  ],
  ['package.json', {}, 'file:../node_modules/interlock-cdk'],
])('the dependency follows %s %j', (file, content, line) => {
  write(file, JSON.stringify(content));
  expect(dependencyOn({ name: 'interlock-cdk', root: resolve('node_modules/interlock-cdk') }, resolve('new'))).toBe(
    line,
  );
});
