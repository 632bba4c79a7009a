// Hands every frame in a file from `harvestnode simulate --frames` to tshark's LoRaTap and LoRaWAN dissectors, with its keys. Each must
// dissect without a complaint and with a good MIC. lora-packet derives the sessions' keys, since tshark 4.0 cannot.
// The longest frames are only dissected, and counted apart. Counters may go up to 65,535. Only tshark 4.0.17 has been tried.
// It shares no code with HarvestNode. Exit codes: 0 all is well, 1 a frame fails, 2 bad input or a tshark that fails.
"use strict";

const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { spawnSync } = require("node:child_process");
const { parseArgs } = require("node:util");
const { BadInput, readFrames, readKeys, open, run } = require("./check-frames.js");

const USAGE = "usage: node check-tshark.js FRAMES [--keys FILE] [--json]";
const LORATAP_LINK = 270;
const PUBLIC_SYNC_WORD = 0x34;
const GOOD_MIC = "1";
const NO_KEYS_NOTE = "MIC could not be verified because of missing encryption keys";
const NO_EUI = "FFFFFFFFFFFFFFFF";
const MOST_SHOWN = 20;
const FIELDS = ["lorawan.mic.status", "_ws.expert.message", "lorawan.mac_command_uplink", "lorawan.mac_command_downlink"];

// tshark keeps the length of what the MIC covers, the frame without its MIC and 16 bytes more, in one byte. So it finds a wrong MIC in
// any longer frame than this. 4.0.17 also crashes when it decrypts a payload of 240 bytes or more. Without keys it reads them all.
const MOST_KEYED_BYTES = 243;

const hex = (bytes) => bytes.toString("hex");
const reversed = (bytes) => hex(Buffer.from(bytes).reverse());

function tshark(options, folder) {
  const env = { ...process.env, WIRESHARK_CONFIG_DIR: folder };
  const result = spawnSync("tshark", options, { env, encoding: "utf8", maxBuffer: 2 ** 30 });
  if (result.signal) throw new BadInput(`tshark was ended by ${result.signal}, so it has not judged these frames`);
  if (result.status !== 0) throw new BadInput(`tshark: ${result.error?.message ?? result.stderr}`);
  return result.stdout;
}

// Before 4.2, tshark has one table of keys, by address, and uses its AppSKey for everything but a data frame's MIC. So joins and frames
// on port 0 each need a pass of their own, with their key in that place. Nor can it decrypt an accept, so lora-packet does that for it.
const passOf = (one) => (one.joinKey ? "joins" : one.port === 0 ? "commands" : "data");

function oldKeyRow({ kind, port, keys, joinKey, packet }) {
  if (kind === "join_requests") return ["00000000", hex(joinKey), hex(joinKey), reversed(packet.AppEUI)];
  const [network, application] = joinKey ? [joinKey, joinKey] : [keys.network, port === 0 ? keys.network : keys.application];
  return [reversed(packet.DevAddr), hex(network), hex(application), NO_EUI];
}

// A pcap file of LoRaTap version 0 packets.
function capture(opened, isOld) {
  const head = Buffer.alloc(24);
  [0xa1b2c3d4, 2 | (4 << 16), 0, 0, 0xffff, LORATAP_LINK].forEach((word, at) => head.writeUInt32LE(word, 4 * at));
  return Buffer.concat([head, ...opened.flatMap((one, index) => {
    const bytes = isOld && one.kind === "join_accepts" ? one.packet.PHYPayload : one.frame.bytes;
    const tap = Buffer.from([0, 0, 0, 15, 0, 0, 0, 0, one.frame.bandwidth_hz / 125000, one.frame.spreading_factor, 0, 0, 0, 0, 0]);
    tap.writeUInt32BE(one.frame.frequency_hz ?? 0, 4);
    tap[14] = PUBLIC_SYNC_WORD;
    const record = Buffer.alloc(16);
    [index, 0, tap.length + bytes.length, tap.length + bytes.length].forEach((word, at) => record.writeUInt32LE(word, 4 * at));
    return [record, tap, bytes];
  })]);
}

// The keys go in files that only this user can read, and not on a command line.
function writeKeys(opened, folder, isOld) {
  const write = (name, rows) =>
    fs.writeFileSync(path.join(folder, name), [...new Set(rows.map((row) => `"${row.join('","')}"\n`))].join(""));
  if (isOld) {
    write("encryption_keys_lorawan", opened.map(oldKeyRow));
  } else {
    const requests = opened.filter((one) => one.kind === "join_requests"), data = opened.filter((one) => one.keys);
    write("root_keys_lorawan", requests.map(({ packet, joinKey }) => [hex(packet.DevEUI), hex(joinKey)]));
    write("session_keys_lorawan", data.map(({ packet, keys }) => [hex(packet.DevAddr), hex(keys.network), hex(keys.application)]));
  }
}

// Returns each frame's line, and its FIELDS.
function dissect(opened, folder, isOld, withKeys) {
  const file = path.join(folder, "frames.pcap");
  writeKeys(withKeys ? opened : [], folder, isOld);
  fs.writeFileSync(file, capture(opened, isOld));
  const rows = tshark(["-n", "-r", file, "-T", "fields", ...FIELDS.flatMap((field) => ["-e", field])], folder).split(/\r?\n/);
  return opened.map((one, index) => [one.frame.line, ...(rows[index] ?? "").split("\t")]);
}

function judge(opened, folder) {
  const [major, minor] = tshark(["--version"], folder).match(/(\d+)\.(\d+)/).slice(1).map(Number);
  const isOld = major < 4 || (major === 4 && minor < 2);
  const passFor = (one) => (one.frame.bytes.length > MOST_KEYED_BYTES ? "long" : isOld ? passOf(one) : "all");
  const result = { verified: 0, dissected_only: 0, commands_up: {}, commands_down: {}, breaches: [] };
  for (const pass of new Set(opened.map(passFor))) {
    const withKeys = pass !== "long";
    dissect(opened.filter((one) => passFor(one) === pass), folder, isOld, withKeys).forEach((row) => count(row, withKeys, result));
  }
  return result;
}

function count([line, status, notes, up, down], withKeys, result) {
  if (withKeys ? notes || status !== GOOD_MIC : notes !== NO_KEYS_NOTE) {
    result.breaches.push({ line, rule: /malformed/i.test(notes) ? "malformed" : "check", detail: notes || "is not read" });
    return;
  }

  result[withKeys ? "verified" : "dissected_only"]++;
  for (const [counts, commands] of [[result.commands_up, up], [result.commands_down, down]]) {
    commands.split(",").filter(Boolean).forEach((command) => (counts[command] = (counts[command] ?? 0) + 1));
  }
}

function main() {
  const { values, positionals } = parseArgs({ options: { keys: { type: "string" }, json: { type: "boolean" } }, allowPositionals: true });
  if (positionals.length !== 1) throw new BadInput(USAGE);

  const opened = [];
  for (const one of open(readFrames(positionals[0]), readKeys(values.keys))) {
    const place = `${positionals[0]}: line ${one.frame.line}`;
    if (one.rule) throw new BadInput(`${place} ${one.detail}, so its keys are unknown. Run check-frames.js first`);
    if (one.counter > 0xffff) throw new BadInput(`${place} has a counter over 16 bits, which tshark cannot follow`);
    opened.push(one);
  }

  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "check-tshark-"));
  try {
    const result = judge(opened, folder);
    if (values.json) {
      console.log(JSON.stringify(result));
    } else {
      result.breaches.slice(0, MOST_SHOWN).forEach((one) => console.log(`${one.rule}: line ${one.line}: ${one.detail}`));
      if (result.dissected_only > 0) {
        console.log(`Only dissected ${result.dissected_only} frames: tshark cannot verify one of over ${MOST_KEYED_BYTES} bytes.`);
      }
      console.log(`Dissected and verified ${result.verified} frames. Breaches: ${result.breaches.length}`);
    }
    return result.breaches.length > 0 ? 1 : 0;
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

run(main);
