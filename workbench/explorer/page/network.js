// The page's content, as _content.py lists it, and what can be asked of it.

async function unpack(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

const range = (start, stop) => Array.from({ length: stop - start }, (_, i) => start + i);
const number = (value) => value.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

// Unicode takes most accents off their letters, but not these.
const PLAIN = { đ: "d", ð: "d", ħ: "h", ı: "i", ł: "l", ø: "o", æ: "ae", œ: "oe", ß: "ss", ς: "σ", "‘": "'", "’": "'" };
const NOT_PLAIN = new RegExp(`[${Object.keys(PLAIN).join("")}]`, "g");

function folded(text) {
  const bare = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return bare.replace(NOT_PLAIN, (letter) => PLAIN[letter]);
}

function shortened(text, limit) {
  const letters = [...text.replace(/\s+/g, " ")];
  return letters.length > limit ? letters.slice(0, limit - 1).join("") + "…" : letters.join("");
}

class Network {
  constructor(content) {
    Object.assign(this, content);
    this.community = content.kept.flatMap((count, community) => Array(count).fill(community));
    this.sources = new Int32Array(content.edges.targets.length);
    let edge = 0;
    content.edges.counts.forEach((count, node) => this.sources.fill(node, edge, (edge += count)));
    this.starts = [0];
    for (const count of content.kept) this.starts.push(this.starts.at(-1) + count);
  }

  members(community) {
    return range(this.starts[community], this.starts[community + 1]);
  }

  leaders(community, count) {
    const start = this.starts[community];
    return this.names.slice(start, start + Math.min(count, this.kept[community]));
  }

  hasNamesake(node) {
    if (!this.timesNamed) {
      this.timesNamed = new Map();
      for (const name of this.names) this.timesNamed.set(name, (this.timesNamed.get(name) ?? 0) + 1);
    }
    return this.timesNamed.get(this.names[node]) > 1;
  }

  colourOf(community) {
    return this.palette[this.numbers[community] % this.palette.length];
  }

  // Those with the heaviest edges come first, and among equals the best connected.
  // `to` and `from` are the weights of the edges that are listed from this node, and to it.
  neighbours(node) {
    const { targets, weights } = this.edges;
    const found = new Map();
    for (let edge = 0; edge < targets.length; edge++) {
      const source = this.sources[edge];
      if (source !== node && targets[edge] !== node) continue;
      const other = source === node ? targets[edge] : source;
      if (!found.has(other)) found.set(other, { node: other, weight: 0 });
      const [neighbour, weight] = [found.get(other), weights?.[edge] ?? 1];
      neighbour[source === node ? "to" : "from"] = weight;
      neighbour.weight += weight;
    }
    return [...found.values()].sort((a, b) => b.weight - a.weight || this.degree[b.node] - this.degree[a.node]);
  }

  // Whole names and labels come first, then names that start so, and then those with every word.
  search(query) {
    this.foldedNames ??= this.names.map(folded);
    this.foldedIds ??= this.ids?.map(folded);
    const wanted = folded(query.trim());
    const words = wanted.split(/\s+/);
    const found = [];
    this.foldedNames.forEach((name, node) => {
      if (name === wanted || this.foldedIds?.[node] === wanted) found.push([0, node]);
      else if (name.startsWith(wanted)) found.push([1, node]);
      else if (words.every((word) => name.includes(word))) found.push([2, node]);
    });
    found.sort((a, b) => a[0] - b[0] || this.degree[b[1]] - this.degree[a[1]]);
    return found.map(([, node]) => node);
  }
}
