// The rollup plugins that `zestd/parallel` needs for its workers on a platform of dist/.

export function workerPlugins() {
  return [];
}
