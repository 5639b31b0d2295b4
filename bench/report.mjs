const row = (cells) => `| ${cells.join(' | ')} |`;
const milliseconds = (time) => `${time.toFixed(time < 10 ? 1 : 0)} ms`;
const times = (ratio) => `${ratio.toFixed(2)}×`;
const verdict = (isMet) => (isMet ? 'met' : '**missed**');

export function headOf(peers) {
  const titles = ['Job', 'Ours', 'Baseline', 'Ratio', 'Target', 'Processes', 'Memory', ...peers];
  return `${row(titles)}\n|${'---|'.repeat(titles.length)}`;
}

/** Every ratio is to the baseline, but for a target that names a peer. */
export function rowOf(job, figures, peers) {
  const { medians, processes, megabytes } = figures;
  const { ours, baseline } = medians;
  return row([
    job.name,
    milliseconds(ours),
    `${milliseconds(baseline)} (${job.against})`,
    times(ours / baseline),
    targetsOf(job, figures).filter(Boolean).join('; '),
    processes ?? 'needs strace',
    megabytes ? `${megabytes.toFixed(0)} MB` : 'needs GNU time',
    ...peers.map((peer) =>
      medians[peer] ? `${milliseconds(medians[peer])} (${times(medians[peer] / baseline)})` : '',
    ),
  ]);
}

function targetsOf(
  { target, rival, mostMegabytes, noExtraProcess },
  { medians, processes, baselineProcesses, megabytes },
) {
  const ratio = medians.ours / medians[rival ?? 'baseline'];
  const againstRival = medians[rival] ? `${verdict(ratio <= target)} at ${times(ratio)}` : 'not run';
  return [
    target && (rival ? `${target}× ${rival}: ${againstRival}` : `${target}×: ${verdict(ratio <= target)}`),
    mostMegabytes && megabytes && `${mostMegabytes} MB: ${verdict(megabytes < mostMegabytes)}`,
    noExtraProcess && processes && `no extra process: ${verdict(processes <= baselineProcesses)}`,
  ];
}
