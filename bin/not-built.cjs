// The executables call this when they cannot load dist/, which the package's prepare script makes.
const { dirname } = require('node:path');

module.exports = (error) => {
  if (error.code !== 'MODULE_NOT_FOUND') throw error;
  const message = `git-worktree-llm was installed in ${dirname(__dirname)} without being built`;
  const hint =
    'To build and install it, run this in a clone: npm install -g "./$(npm pack --silent --ignore-scripts=false)"';
  console.error(`✗ ${message}\n  ${hint}`);
  if (process.argv.includes('--json')) console.log(JSON.stringify({ error: { code: 'not_built', message, hint } }));
  process.exitCode = 1;
};
