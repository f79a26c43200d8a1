--- The subcommands of :Mlctt, and their keys.
local actions = require("mlctt.actions")
local holes = require("mlctt.holes")
local server = require("mlctt.server")
local window = require("mlctt.window")

local M = {}

local function bind(action, argument)
  return function()
    action(argument)
  end
end

M.ALL = {
  goals = { key = "<LocalLeader>m", about = "Show or hide the goal window", run = window.toggle },
  next = { key = "]h", about = "Next hole", run = bind(holes.move, true) },
  previous = { key = "[h", about = "Previous hole", run = bind(holes.move, false) },
  quickfix = { key = "<LocalLeader>l", about = "List the goals in the quickfix list", run = holes.to_quickfix },
  fill = { key = "<LocalLeader>f", about = "Fill the hole with its solution, or else a term", run = actions.fill },
  give = { key = "<LocalLeader>g", about = "Fill the hole with a term of your own", run = actions.give },
  introduce = { key = "<LocalLeader>i", about = "Introduce variables", run = bind(actions.rewrite, "introduce") },
  refine = { key = "<LocalLeader>r", about = "Refine the hole", run = bind(actions.rewrite, "refine") },
  search = { key = "<LocalLeader>s", about = "Search for a term", run = actions.search_at_cursor },
  extract = { key = "<LocalLeader>e", about = "Make the hole a lemma", run = bind(actions.rewrite, "extract") },
  cases = { key = "<LocalLeader>a", about = "Add the theorem's missing cases", run = bind(actions.rewrite, "cases") },
  split = { key = "<LocalLeader>d", about = "Split an input into its cases", run = bind(actions.rewrite, "split") },
  premise = { key = "<LocalLeader>h", about = "Add a premise, or a call", run = bind(actions.rewrite, "premise") },
  prove = { key = "<LocalLeader>p", about = "Prove the goal or theorem", run = bind(actions.rewrite, "prove") },
  evaluate = { key = "<LocalLeader>v", about = "Show a term's type and normal form", run = actions.evaluate },
  query = { key = "<LocalLeader>q", about = "Run the query at the cursor", run = actions.run_query_at_cursor },
  cancel = { key = "<LocalLeader>c", about = "Stop a search, proof or query", run = actions.cancel },
  restart = { about = "Restart the server", run = server.restart },
}

--- The server has these only for the other notations.
local NOT_FOR_BELUGA = { "fill", "give", "search" }

for _, name in ipairs(NOT_FOR_BELUGA) do
  local run = M.ALL[name].run
  M.ALL[name].run = function(argument)
    if vim.bo.filetype == "beluga" then
      return vim.notify((":Mlctt %s does not apply to Beluga files."):format(name), vim.log.levels.WARN)
    end
    run(argument)
  end
end

function M.complete(typed)
  local names = vim.tbl_filter(function(name)
    return vim.startswith(name, typed)
  end, vim.tbl_keys(M.ALL))
  table.sort(names)
  return names
end

function M.run(line)
  local name, argument = line:match("^%s*(%S*)%s*(.*)$")
  local command = M.ALL[name == "" and "goals" or name]
  if command then
    command.run(argument ~= "" and argument or nil)
  else
    local known = table.concat(M.complete(""), ", ")
    vim.notify((":Mlctt has no command %q. It has: %s."):format(name, known), vim.log.levels.WARN)
  end
end

return M
