// Loaded before the program, this makes Node on Linux look as it does on macOS. `ps` and `lsof` still see /proc.
const childProcess = require('node:child_process');
const fs = require('node:fs');

if (process.platform !== 'darwin') {
  Object.defineProperty(process, 'platform', { value: 'darwin' });
  for (const name of ['existsSync', 'lstatSync', 'readdirSync', 'readFileSync', 'readlinkSync', 'statSync']) {
    const real = fs[name];
    fs[name] = (path, ...rest) => real(typeof path === 'string' ? path.replace(/^\/proc\b/, '/absent') : path, ...rest);
  }
  // GNU's cp has the same option under another name. Like the -c of macOS, it fails on a disk that cannot clone.
  const { spawnSync } = childProcess;
  childProcess.spawnSync = (file, args, options) =>
    spawnSync(file, file === 'cp' ? args.map((arg) => (arg === '-c' ? '--reflink=always' : arg)) : args, options);
  // As on APFS, Node's own flag makes a full copy.
  fs.copyFileSync = (source, destination, mode = 0) =>
    fs.writeFileSync(destination, fs.readFileSync(source), {
      flag: mode & fs.constants.COPYFILE_EXCL ? 'wx' : 'w',
      mode: fs.statSync(source).mode,
    });
}
