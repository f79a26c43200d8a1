--- The goal window's content, from plain data. A line is a list of `{ text, highlight }` pieces,
--- with a `target` position if it is a link, and `focus` if a low window should scroll to it.
local M = {}

local LISTED = 200
local STATUS_GROUPS = {
  proved = "MlcttSolved",
  trusted = "DiagnosticWarn",
  incomplete = "DiagnosticInfo",
  failed = "DiagnosticError",
}
local NAME = vim.regex([=[[^[:space:]:.,()[\]{}^→←\\λΠ⁰¹²³⁴-⁹]\+]=])

function M.count(number, noun)
  return ("%d %s%s"):format(number, noun, number == 1 and "" or "s")
end

function M.hole_name(goal)
  return (goal.name == "_" or vim.startswith(goal.name, "?")) and goal.name or "?" .. goal.name
end

--- JSON's null as nil.
function M.present(value)
  return value ~= vim.NIL and value or nil
end

--- A program's variables and holes have no level.
local function level_group(level)
  return M.present(level) and "MlcttLevel" .. math.min(level, 3) or "MlcttProgramVariable"
end

--- Also in a file with Twelf's suffix, which a Beluga project may list.
local function is_beluga(goal, view)
  return view.notation == "beluga" or not M.present(goal.level)
end

--- Beluga's names for the parts of a context.
local function part_name(level)
  return not M.present(level) and "computation context" or level > 0 and "meta-context" or "LF context"
end

function M.solution_of(goal)
  return M.present(goal.solution)
end

--- The answer to `mlctt/evaluate`.
function M.evaluation(answer)
  local normal = M.present(answer.normal)
  return ": " .. (M.present(answer.type) or "_") .. (normal and "\n= " .. normal or "")
end

--- Appends printed text to a line, with the goal's variables in their levels' colours.
local function with_term(line, text, goal)
  local levels = { [M.hole_name(goal)] = goal.level }
  for _, entry in ipairs(vim.list_extend(vim.list_slice(goal.hidden), goal.context)) do
    levels[entry.name] = entry.level
  end
  local first, last = NAME:match_str(text)
  while first do
    local name = text:sub(first + 1, last)
    vim.list_extend(line, { { text:sub(1, first) }, { name, levels[name] and level_group(levels[name]) } })
    text = text:sub(last + 1)
    first, last = NAME:match_str(text)
  end
  table.insert(line, { text })
  return line
end

local function heading(lines, title)
  vim.list_extend(lines, { {}, { { title, "MlcttHeading" } } })
end

local function assumption(entry, goal, group)
  return with_term({ { "  " }, { entry.name, group }, { " : " } }, entry.type, goal)
end

local function add_context(lines, goal, view)
  local above
  for _, entry in ipairs(goal.context) do
    local has_level = M.present(entry.level) and not is_beluga(goal, view)
    local label = has_level and "level " .. entry.level or part_name(entry.level)
    if label ~= above then
      above = label
      table.insert(lines, { { label, "MlcttNote" } })
    end
    table.insert(lines, assumption(entry, goal, level_group(entry.level)))
  end
end

--- Of a clause's other variables, which are mostly indices of these, only the names are shown.
local function add_given(lines, goal)
  local is_given = {}
  table.insert(lines, { { #goal.given > 0 and "given" or "nothing given", "MlcttNote" } })
  for _, entry in ipairs(goal.given) do
    is_given[entry.name] = true
    table.insert(lines, assumption(entry, goal, level_group(entry.level)))
  end
  local others = {}
  for _, entry in ipairs(goal.context) do
    if not is_given[entry.name] then
      table.insert(others, entry.name)
    end
  end
  if #others > 0 then
    table.insert(lines, with_term({ { "  also ", "MlcttNote" } }, table.concat(others, ", "), goal))
  end
  table.insert(lines, { { "to make", "MlcttNote" } })
end

local function add_sequent(lines, goal, view)
  local theorem = view.theorem
  local is_case = theorem and goal.declaration == "-"
  -- Every hole in a Twelf proof has the same level, and Beluga's notation has none.
  local has_level = not (view.notation == "twelf" and M.present(goal.given)) and not is_beluga(goal, view)
  table.insert(lines, {
    { M.hole_name(goal), "MlcttHole" },
    { has_level and "  level " .. goal.level or "", level_group(goal.level) },
    { "  in " .. (is_case and "a case of " .. theorem.name or goal.declaration), "MlcttNote" },
  })
  table.insert(lines, {})
  if M.present(goal.given) then
    add_given(lines, goal)
  else
    add_context(lines, goal, view)
  end
  -- In Beluga the turnstile belongs to a box.
  local sign = is_beluga(goal, view) and "goal: " or "⊢ "
  table.insert(lines, with_term({ { sign, "MlcttHeading" }, focus = view.is_goal_first }, goal.type, goal))
  for _, output in ipairs(M.present(goal.wanted) or {}) do
    if output.name ~= goal.name then
      table.insert(lines, with_term({ { "and then ", "MlcttNote" } }, output.type, goal))
    end
  end
  if M.solution_of(goal) then
    table.insert(lines, with_term({ { "solved: ", "MlcttSolved" } }, goal.solution, goal))
  end
end

local function add_hidden(lines, goal)
  heading(lines, "Hidden by a chop")
  for index, entry in ipairs(goal.hidden) do
    table.insert(lines, assumption(entry, goal, "MlcttHidden"))
    if entry.reason ~= (goal.hidden[index + 1] or {}).reason then
      table.insert(lines, { { "  " .. entry.reason, "MlcttNote" } })
    end
  end
end

local function add_goal(lines, goal, view)
  add_sequent(lines, goal, view)
  if #goal.hidden > 0 then
    add_hidden(lines, goal)
  end
  if #goal.constraints > 0 then
    heading(lines, "Pending equations")
    for _, equation in ipairs(goal.constraints) do
      table.insert(lines, with_term({ { "  " } }, equation, goal))
    end
  end
end

--- The holes in the value of a `let`, which are all those `here`.
local function add_state(lines, view)
  local title = M.count(#view.here, "open goal")
  table.insert(lines, { { title, "MlcttHeading" }, { "  in " .. view.goal.declaration, "MlcttNote" } })
  for _, goal in ipairs(view.here) do
    vim.list_extend(lines, { {}, { { goal.name, "MlcttHole" } } })
    add_context(lines, goal, view)
    table.insert(lines, with_term({ { "goal: ", "MlcttHeading" } }, goal.type, goal))
  end
end

--- Each of the `items` is a link, made of its line number and the pieces that `describe` gives.
local function add_links(lines, noun, items, is_current, describe)
  if #items == 0 then
    return
  end
  heading(lines, M.count(#items, noun) .. " in this file")
  for _, item in ipairs(vim.list_slice(items, 1, LISTED)) do
    local start = item.range.start
    local marker = is_current(item) and "▸ " or "  "
    local line = { { marker }, { ("%d "):format(start.line + 1), "MlcttNote" }, target = start }
    table.insert(lines, vim.list_extend(line, describe(item)))
  end
  if #items > LISTED then
    table.insert(lines, { { ("  and %d more"):format(#items - LISTED), "MlcttNote" } })
  end
end

local function is_error(problem)
  return problem.is_error
end

local function is_here(problem)
  return problem.here
end

local function add_errors(lines, errors)
  add_links(lines, "error", errors, is_here, function(error)
    return { { (error.message:match("^[^\n]*"):gsub(":$", "")), "DiagnosticError" } }
  end)
end

local function add_goals(lines, goals, current)
  local function is_current(goal)
    return current and vim.deep_equal(goal.range.start, current.range.start)
  end
  add_links(lines, "goal", goals, is_current, function(goal)
    return {
      { M.hole_name(goal), level_group(goal.level) },
      { " : " .. goal.type },
      { M.solution_of(goal) and "  solved" or "", "MlcttSolved" },
    }
  end)
end

local function status(theorem, view)
  return view.verifying and { "  verifying…", "MlcttNote" } or { "  " .. theorem.status, STATUS_GROUPS[theorem.status] }
end

local function add_theorem(lines, theorem, view)
  table.insert(lines, { { theorem.name, "MlcttHeading" }, status(theorem, view) })
  if theorem.reason ~= "" and #theorem.missing == 0 then
    table.insert(lines, { { theorem.reason, "MlcttNote" } })
  end
  local missing = #theorem.missing == 1 and "Missing case" or "Missing cases"
  for _, part in ipairs({ { "Taken on trust", theorem.trusts }, { missing, theorem.missing } }) do
    if #part[2] > 0 then
      heading(lines, part[1])
      for text in vim.gsplit(table.concat(part[2], "\n"), "\n") do
        table.insert(lines, { { "  " .. text } })
      end
    end
  end
end

local function add_theorems(lines, view)
  local function is_current(theorem)
    return vim.deep_equal(theorem, view.theorem)
  end
  add_links(lines, "theorem", view.theorems, is_current, function(theorem)
    return { { theorem.name }, status(theorem, view) }
  end)
end

--- The lines of a message, but for the cases that `theorem` lists. Their heading goes too, or ends in `pointer`.
local function without_cases(message, theorem, pointer)
  local is_case = {}
  for text in vim.gsplit(table.concat(theorem and theorem.missing or {}, "\n"), "\n", { trimempty = true }) do
    is_case[vim.trim(text)] = true
  end
  local all, kept = vim.split(message, "\n"), {}
  local function is_listed(index)
    local text = vim.trim(all[index] or "")
    return is_case[text] or (text:match("^and %d+ more") and is_listed(index - 1))
  end
  for index, text in ipairs(all) do
    if vim.endswith(text, ":") and is_listed(index + 1) then
      kept[#kept + 1] = pointer and text .. pointer
    elseif not is_listed(index) then
      kept[#kept + 1] = text
    end
  end
  return kept
end

local function add_paragraph(lines, texts, group)
  for _, text in ipairs(texts) do
    table.insert(lines, { { text, group } })
  end
  if #texts > 0 then
    table.insert(lines, {})
  end
end

--- No two empty lines follow each other, and a `compact` view has none.
local function spaced(lines, compact)
  local kept = {}
  for _, line in ipairs(lines) do
    if #line > 0 or not (compact or #kept == 0 or #kept[#kept] == 0) then
      table.insert(kept, line)
    end
  end
  return kept
end

function M.notice(message)
  return { { { message, "MlcttNote" } } }
end

--- `view` has the `goal` and the `theorem` at the cursor, the file's `goals` once known, its `theorems` and `problems`,
--- and the `output` of the last command. It tells the file's `notation`, whether the server is still
--- `verifying` it, and whether the window is low enough to be `compact`.
function M.view(view)
  local lines, errors = {}, vim.tbl_filter(is_error, view.problems)
  if view.output then
    table.insert(lines, { { view.output.title, "MlcttHeading" } })
    add_paragraph(lines, without_cases(view.output.text, view.theorem, " see below."))
  end
  for _, problem in ipairs(vim.tbl_filter(is_here, view.problems)) do
    local group = problem.is_error and "DiagnosticError" or "DiagnosticWarn"
    add_paragraph(lines, without_cases(problem.message, view.theorem), group)
  end
  if view.goal and view.goal.open then
    add_state(lines, view)
  elseif view.goal then
    add_goal(lines, view.goal, vim.tbl_extend("force", view, { is_goal_first = #lines == 0 }))
  elseif view.goals and #view.goals == 0 and #errors == 0 then
    table.insert(lines, { { "No goals and no errors in this file.", "MlcttSolved" } })
  elseif not view.theorem and #lines == 0 then
    vim.list_extend(lines, M.notice(view.goals and "No goal at the cursor." or "Checking…"))
  end
  -- A theorem can be proved without the broken clause, such as one that comes too late, but would seem to vouch for it.
  local is_vouching = view.theorem and vim.list_contains({ "proved", "trusted" }, view.theorem.status)
  if is_vouching and vim.iter(errors):any(is_here) then
    view = vim.tbl_extend("force", view, { theorem = false })
  elseif view.theorem then
    table.insert(lines, {})
    add_theorem(lines, view.theorem, view)
  end
  add_errors(lines, errors)
  add_goals(lines, view.goals or {}, view.goal)
  add_theorems(lines, view)
  return spaced(lines, view.compact)
end

return M
