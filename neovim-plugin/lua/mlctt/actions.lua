--- Acting on a hole, a clause or a theorem. The server computes every edit.
local holes = require("mlctt.holes")
local positions = require("mlctt.positions")
local render = require("mlctt.render")
local server = require("mlctt.server")
local window = require("mlctt.window")

local M = {}

--- Each is asked for `at` the first of these places that has it.
local CODE_ACTIONS = {
  fill = { kind = "refactor.rewrite.fill", at = { "hole" }, none = "The solution cannot be written in here." },
  introduce = { kind = "refactor.rewrite.introduce", at = { "hole" }, none = "There is nothing to introduce here." },
  refine = { kind = "refactor.rewrite.refine", at = { "hole" }, none = "No variable or constant fits.", picks = true },
  extract = { kind = "refactor.extract.lemma", at = { "hole" }, none = "No lemma can be made of this hole." },
  premise = { kind = "refactor.rewrite.premise", at = { "hole" }, none = "No call can be made here.", picks = true },
  split = { kind = "refactor.rewrite.split", at = { "cursor", "hole" }, none = "There is no input to split here." },
  cases = { kind = "quickfix.cases", at = { "theorem" }, none = "No missing case was found." },
  prove = { kind = "refactor.rewrite.prove", at = { "hole", "theorem" }, none = "There is nothing to prove here." },
}
local ABSENT = {
  hole = holes.NO_HOLE,
  theorem = "There is no theorem here. A theorem is a type family with %total, or a function with / total /.",
}

local cancel_command

local function warn(message)
  vim.notify(message, vim.log.levels.WARN)
end

--- A request whose failure is shown.
local function ask(buf, method, params, handler)
  if not server.client(buf) then
    return warn(server.absence(buf))
  end
  return server.request(buf, method, params, function(error, result)
    if error then
      warn(error.message)
    else
      handler(result)
    end
  end)
end

--- The argument of the server's commands.
local function target(buf, position)
  return { uri = vim.uri_from_bufnr(buf), version = server.version(buf), position = position }
end

--- Runs one of the server's commands, whose message is `handler`'s to show. It replaces one that is still running.
local function execute(buf, command, argument, activity, handler)
  M.cancel()
  local params = { command = command, arguments = { vim.tbl_extend("force", argument, { quiet = true }) } }
  cancel_command = ask(buf, "workspace/executeCommand", params, function(outcome)
    vim.api.nvim_echo({}, false, {})
    handler(outcome)
  end)
  if activity and cancel_command then
    vim.api.nvim_echo({ { activity .. "… (:Mlctt cancel stops it)" } }, false, {})
  end
end

function M.cancel()
  if cancel_command then
    cancel_command()
    vim.api.nvim_echo({}, false, {})
  end
  cancel_command = nil
end

local function apply(buf, version, action)
  if server.version(buf) ~= version then
    return warn("The text has changed since this action was offered.")
  end
  vim.lsp.util.apply_workspace_edit(action.edit, server.client(buf).offset_encoding)
  local change = vim.tbl_get(action.edit, "documentChanges", 1)
  local uri = change and change.textDocument.uri or next(action.edit.changes)
  if uri == vim.uri_from_bufnr(buf) then
    local first = positions.in_order(change and change.edits or action.edit.changes[uri])[1]
    holes.advance(buf, first.range.start, first.newText)
  end
end

--- Calls `handler(place)` with the `uri` and `position` of the cursor, its hole or its theorem, or with nil.
local function locate(buf, cursor, sort, handler)
  if sort == "cursor" then
    handler(target(buf, cursor))
  elseif sort == "hole" then
    server.goals(buf, cursor, function(goals)
      handler(goals[1] and vim.tbl_extend("force", target(buf, goals[1].range.start), { goal = goals[1] }))
    end)
  else
    server.theorems(buf, cursor, function(theorems)
      handler(theorems[1] and { uri = theorems[1].uri, position = theorems[1].range.start, theorem = theorems[1] })
    end)
  end
end

local function pick(items, goal, title, handler)
  vim.ui.select(items, { prompt = goal and "⊢ " .. goal.type or nil, format_item = title }, function(item)
    if item then
      handler(item)
    end
  end)
end

--- Its cases may not have been looked at, as when a constructor is broken.
local function why_open(theorem)
  local is_open = theorem and (theorem.status == "incomplete" or theorem.status == "failed")
  return is_open and (" The theorem's status is %s: %s."):format(theorem.status, theorem.reason) or ""
end

--- Applies the code action `name` to what the goal window shows.
function M.rewrite(name)
  local buf, wanted = vim.api.nvim_get_current_buf(), CODE_ACTIONS[name]
  if not server.client(buf) then
    return warn(server.absence(buf))
  end
  local cursor, version = positions.cursor(0), server.version(buf)
  local function take(action)
    if action.edit then
      apply(buf, version, action)
    else
      server.client(buf):exec_cmd(action.command, { bufnr = buf })
    end
  end
  local function try(index, complaint)
    if not wanted.at[index] then
      return warn(complaint)
    end
    locate(buf, cursor, wanted.at[index], function(place)
      if not place then
        return try(index + 1, complaint == wanted.none and complaint or ABSENT[wanted.at[index]])
      end
      local params = {
        textDocument = { uri = place.uri },
        range = { start = place.position, ["end"] = place.position },
        context = { diagnostics = {}, only = { wanted.kind } },
      }
      ask(buf, "textDocument/codeAction", params, function(actions)
        if not actions or #actions == 0 then
          try(index + 1, wanted.none .. why_open(place.theorem))
        elseif #actions == 1 and not wanted.picks then
          take(actions[1])
        else
          pick(actions, place.goal, function(action)
            return action.title
          end, take)
        end
      end)
    end)
  end
  try(1)
end

--- Calls `try(text, on_refusal)` with `term`, or else asks for terms until one is not refused.
--- One that is refused stays in the prompt, under the reason.
local function with_term(term, question, try)
  local function prompt(default, reason)
    -- As a message of its own, the reason would cost a hit-enter prompt.
    vim.ui.input({ prompt = (reason and reason .. "\n" or "") .. question, default = default }, function(text)
      if text and vim.trim(text) ~= "" then
        try(text, function(message)
          prompt(text, message)
        end)
      end
    end)
  end
  if term then
    try(term, warn)
  else
    prompt()
  end
end

local function give(buf, where, term, on_refusal)
  execute(buf, "mlctt.give", vim.tbl_extend("force", where, { term = term }), nil, function(outcome)
    if outcome.applied then
      holes.advance(buf, where.position)
    else
      on_refusal(outcome.message)
    end
  end)
end

function M.give(term)
  holes.with_goals(true, function(goals, buf)
    local where = target(buf, goals[1].range.start)
    with_term(term, render.hole_name(goals[1]) .. " = ", function(text, on_refusal)
      give(buf, where, text, on_refusal)
    end)
  end)
end

--- With no solution to write in, asks for a term.
function M.fill()
  holes.with_goals(true, function(goals)
    if render.solution_of(goals[1]) then
      M.rewrite("fill")
    else
      M.give()
    end
  end)
end

function M.evaluate(term)
  local buf = vim.api.nvim_get_current_buf()
  if not server.client(buf) then
    return warn(server.absence(buf))
  end
  local cursor = positions.cursor(0)
  locate(buf, cursor, "hole", function(hole)
    with_term(term, "Evaluate: ", function(text, on_refusal)
      local where = hole or target(buf, cursor)
      local params = { textDocument = { uri = where.uri }, position = where.position, term = text }
      ask(buf, "mlctt/evaluate", params, function(answer)
        if render.present(answer.error) then
          on_refusal(answer.error)
        else
          window.show_output(buf, text, render.evaluation(answer))
        end
      end)
    end)
  end)
end

function M.search(buf, where)
  execute(buf, "mlctt.search", vim.tbl_extend("force", where, { choose = true }), "Searching", function(outcome)
    if outcome.applied then
      vim.notify(outcome.message)
      holes.advance(buf, where.position)
    elseif #(render.present(outcome.answers) or {}) > 0 then
      pick(outcome.answers, nil, tostring, function(answer)
        give(buf, where, answer, warn)
      end)
    else
      warn(outcome.message)
    end
  end)
end

function M.search_at_cursor()
  holes.with_goals(true, function(goals, buf)
    M.search(buf, target(buf, goals[1].range.start))
  end)
end

function M.prove(buf, where)
  execute(buf, "mlctt.prove", where, "Proving", function(outcome)
    window.show_output(buf, "Prove", outcome.message)
  end)
end

function M.run_query(buf, where)
  execute(buf, "mlctt.runQuery", where, "Running the query", function(outcome)
    window.show_output(buf, "Query", outcome.message)
  end)
end

function M.run_query_at_cursor()
  local buf = vim.api.nvim_get_current_buf()
  M.run_query(buf, target(buf, positions.cursor(0)))
end

return M
