--- Moving between holes, and acting on one. The server computes every edit.
local positions = require("mlctt.positions")
local render = require("mlctt.render")
local server = require("mlctt.server")
local window = require("mlctt.window")

local M = {}

local CODE_ACTIONS = {
  fill = { kind = "refactor.rewrite.fill", otherwise = "The solution cannot be written in at %s." },
  introduce = { kind = "refactor.rewrite.introduce", otherwise = "There is nothing to introduce at %s." },
  refine = { kind = "refactor.rewrite.refine", otherwise = "No variable or constant fits %s." },
  extract = { kind = "refactor.extract.lemma", otherwise = "No lemma can be made of %s." },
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

local function shows(win, buf)
  return vim.api.nvim_win_is_valid(win) and vim.api.nvim_win_get_buf(win) == buf
end

--- Calls `handler(goals, buf, win)` with the goals of the current buffer, or of the declaration at its cursor.
local function with_goals(at_cursor, handler)
  local buf, win = vim.api.nvim_get_current_buf(), vim.api.nvim_get_current_win()
  if not server.client(buf) then
    return warn(server.absence(buf))
  end
  server.goals(buf, at_cursor and positions.cursor(win) or nil, function(goals)
    if #goals == 0 then
      vim.notify(at_cursor and "There is no hole here. Write ? for a term that is missing." or "No holes in this file.")
    elseif shows(win, buf) then
      handler(goals, buf, win)
    end
  end)
end

--- After an edit at `start`, goes on to the next hole of the declaration there, unless the user has moved.
local function advance(buf, start)
  local win = vim.api.nvim_get_current_win()
  local cursor = vim.api.nvim_win_get_cursor(win)
  server.goals(buf, start, function(goals)
    local sorted = positions.in_order(goals)
    local goal = vim.iter(sorted):find(function(candidate)
      return not positions.before(candidate.range.start, start)
    end) or sorted[1]
    if goal and shows(win, buf) and vim.deep_equal(cursor, vim.api.nvim_win_get_cursor(win)) then
      positions.reveal(win, goal.range.start)
    end
  end)
end

--- Runs one of the server's commands, whose message is `handler`'s to show. It replaces one that is still running.
local function execute(buf, command, argument, handler)
  M.cancel()
  argument = vim.tbl_extend("force", argument, { quiet = true })
  cancel_command = ask(buf, "workspace/executeCommand", { command = command, arguments = { argument } }, handler)
end

function M.cancel()
  if cancel_command then
    cancel_command()
    vim.api.nvim_echo({}, false, {})
  end
  cancel_command = nil
end

function M.move(forward)
  local count = vim.v.count1
  with_goals(false, function(goals, _, win)
    local sorted, position = positions.in_order(goals), positions.cursor(win)
    for _ = 1, count do
      position = positions.neighbour(sorted, position, forward).range.start
    end
    positions.reveal(win, position)
  end)
end

function M.to_quickfix()
  with_goals(false, function(goals, buf)
    local items = vim.tbl_map(function(goal)
      local start = goal.range.start
      local text = ("%s : %s"):format(render.hole_name(goal), goal.type)
      return { bufnr = buf, lnum = start.line + 1, col = positions.column(buf, start) + 1, text = text }
    end, positions.in_order(goals))
    vim.fn.setqflist({}, " ", { title = "Goals", items = items })
    vim.cmd("botright copen")
  end)
end

local function apply(buf, where, action)
  if server.version(buf) ~= where.version then
    return warn("The text has changed since this action was offered.")
  end
  vim.lsp.util.apply_workspace_edit(action.edit, server.client(buf).offset_encoding)
  local edits = vim.tbl_get(action.edit, "documentChanges", 1, "edits") or action.edit.changes[where.uri]
  advance(buf, positions.in_order(edits)[1].range.start)
end

--- Applies the code action `name` to the goal that the goal window shows.
function M.rewrite(name)
  with_goals(true, function(goals, buf)
    local goal, wanted = goals[1], CODE_ACTIONS[name]
    local where = target(buf, goal.range.start)
    local params = {
      textDocument = { uri = where.uri },
      range = { start = where.position, ["end"] = where.position },
      context = { diagnostics = {}, only = { wanted.kind } },
    }
    local function choose(action)
      if action and action.edit then
        apply(buf, where, action)
      elseif action then
        ask(buf, "codeAction/resolve", action, function(resolved)
          apply(buf, where, resolved)
        end)
      end
    end
    ask(buf, "textDocument/codeAction", params, function(actions)
      if not actions or #actions == 0 then
        warn(wanted.otherwise:format(render.hole_name(goal)))
      elseif #actions == 1 and name ~= "refine" then
        choose(actions[1])
      else
        local function title(action)
          return action.title
        end
        vim.ui.select(actions, { prompt = "⊢ " .. goal.type, format_item = title }, choose)
      end
    end)
  end)
end

local function edit_by_command(buf, command, argument, on_refusal)
  execute(buf, command, argument, function(outcome)
    if outcome.applied then
      vim.notify(outcome.message)
      advance(buf, argument.position)
    else
      on_refusal(outcome.message)
    end
  end)
end

--- Tries `term`, or asks for one until it fits. One that does not stays in the prompt, under the reason.
function M.give(term)
  with_goals(true, function(goals, buf)
    local where = target(buf, goals[1].range.start)
    local function try(text, on_refusal)
      edit_by_command(buf, "mlctt.give", vim.tbl_extend("force", where, { term = text }), on_refusal)
    end
    local function prompt(default, reason)
      -- As a message of its own, the reason would cost a hit-enter prompt.
      local question = ("%s%s = "):format(reason and reason .. "\n" or "", render.hole_name(goals[1]))
      vim.ui.input({ prompt = question, default = default }, function(text)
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
  end)
end

--- With no solution to write in, asks for a term.
function M.fill()
  with_goals(true, function(goals)
    if render.solution_of(goals[1]) then
      M.rewrite("fill")
    else
      M.give()
    end
  end)
end

function M.search(buf, where)
  edit_by_command(buf, "mlctt.search", where, warn)
  vim.api.nvim_echo({ { "Searching… (:Mlctt cancel stops it)" } }, false, {})
end

function M.search_at_cursor()
  with_goals(true, function(goals, buf)
    M.search(buf, target(buf, goals[1].range.start))
  end)
end

function M.run_query(buf, where)
  execute(buf, "mlctt.runQuery", where, function(outcome)
    window.show_output(buf, "Query", outcome.message)
  end)
end

function M.run_query_at_cursor()
  local buf = vim.api.nvim_get_current_buf()
  M.run_query(buf, target(buf, positions.cursor(0)))
end

return M
