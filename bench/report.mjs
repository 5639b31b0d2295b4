const MOST_MEGABYTES = 100;
/** Against an earlier build. */
const MOST_SLOWDOWN = 1.1;

const row = (cells) => `| ${cells.join(' | ')} |`;
const duration = (ms) => (ms < 10_000 ? `${ms.toFixed(ms < 10 ? 1 : 0)} ms` : `${(ms / 1000).toFixed(1)} s`);
const times = (ratio) => `${ratio.toFixed(2)}×`;
const verdict = (isMet) => (isMet ? 'met' : '**missed**');

export function headOf(peers) {
  const titles = ['Job', 'Ours', ...peers, 'Baseline', 'Targets', 'Memory'];
  return `${row(titles)}\n|${'---|'.repeat(titles.length)}`;
}

export function rowOf(name, job, figures, peers) {
  const { medians, megabytes } = figures;
  return row([
    name,
    ...['ours', ...peers].map((each) => (medians[each] ? duration(medians[each]) : '')),
    `${duration(medians.baseline)} (${job.against})`,
    targetsOf(job, figures).filter(Boolean).join('; '),
    megabytes ? `${megabytes.toFixed(0)} MB${megabytes < MOST_MEGABYTES ? '' : ' **missed**'}` : 'needs GNU time',
  ]);
}

function targetsOf({ target, rivals, noExtraProcess }, { medians, processes, baselineProcesses }) {
  const ratios = Object.entries({ earlier: MOST_SLOWDOWN, baseline: target, ...rivals }).map(([other, most]) => {
    const ratio = medians.ours / medians[other];
    return most && medians[other] && `${most}× ${other}: ${verdict(ratio <= most)} at ${times(ratio)}`;
  });
  return [...ratios, noExtraProcess && processes && `no extra process: ${verdict(processes <= baselineProcesses)}`];
}
