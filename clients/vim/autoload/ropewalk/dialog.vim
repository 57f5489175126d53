" Draws whatever dialog the daemon describes. Nothing here knows a refactoring.

" After these errors the dialog goes on: a bad value, a refusal, a file that changed since the preview.
let s:MENDABLE = [-32602, 1001, 1002]
let s:NEW_LINE = {'<C-j>': '<C-v><C-j>'}

function! ropewalk#dialog#start(how) abort
  call ropewalk#place#require_local()
  let known = filter(ropewalk#daemon#request('command/list', {}).commands, {_, each -> each.name ==# a:how.command})
  if empty(known)
    call ropewalk#fail(printf('This version of the daemon has no command %s.', a:how.command))
  endif
  call s:run(known[0].name, s:where(a:how, known[0].needs), a:how)
endfunction

" :RopeRefactor
function! ropewalk#dialog#choose(how) abort
  let where = s:where(a:how, 'position')
  let commands = ropewalk#daemon#request('command/list', where).commands
  let index = ropewalk#prompt#pick('Refactor', map(copy(commands), 'v:val.title'), a:how.argument)
  call s:run(commands[index].name, where, extend(a:how, {'argument': ''}))
endfunction

function! s:where(how, needs) abort
  let where = a:needs ==# 'nothing' ? {} : {'path': ropewalk#place#required_file()}
  let where.root = ropewalk#project#root()
  call ropewalk#buffers#save(where.root)
  if a:needs !=# 'nothing'
    call ropewalk#buffers#require_saved()
  endif
  if a:needs ==# 'position' || a:needs ==# 'range'
    call extend(where, ropewalk#place#selection(a:how, a:needs ==# 'range'))
  endif
  return where
endfunction

function! s:run(command, where, how) abort
  let dialog = ropewalk#daemon#request('dialog/start', extend({'command': a:command}, a:where))
  let dialog.problem = ''
  try
    let dialog.panel = ropewalk#window#open_panel(dialog.title, '')
    call s:colour(dialog.panel.id)
    call s:ask_questions(dialog, a:how)
    while !has_key(dialog, 'result')
      call s:act(dialog, s:next_action(dialog))
    endwhile
  finally
    if !has_key(dialog, 'result')
      call ropewalk#daemon#post('dialog/cancel', {'dialogId': dialog.dialogId})
    endif
    if has_key(dialog, 'panel')
      call ropewalk#window#close_panel(dialog.panel)
    endif
  endtry
  if has_key(dialog.result, 'locations')
    call ropewalk#results#locations(dialog.title, dialog.result.locations)
  else
    call ropewalk#results#outcome(dialog.result, 1)
  endif
endfunction

function! s:ask_questions(dialog, how) abort
  let questions = a:how.count < 0 ? copy(a:dialog.questions) : []
  if !empty(a:how.argument) && !empty(a:dialog.questions)
        \ && s:update(a:dialog, 'dialog/set', {'values': {a:dialog.questions[0].name: a:how.argument}})
    let questions = questions[1:]
  endif
  for question in questions
    call s:ask(a:dialog, question)
  endfor
endfunction

" Asks until the daemon takes the value.
function! s:ask(dialog, field) abort
  let options = {'choices': a:field.kind ==# 'boolean' ? ['yes', 'no'] : get(a:field, 'choices', [])}
  let hint = join(options.choices, '/')
  if a:field.kind ==# 'lines'
    let [options.keys, hint] = [s:NEW_LINE, 'CTRL-J starts a line']
  endif
  let prompt = a:field.prompt . (empty(hint) ? '' : ' (' . hint . ')') . ': '
  let value = get(a:field, 'value', '')
  while 1
    call s:draw(a:dialog)
    let value = ropewalk#prompt#text(prompt, value, options)
    if s:update(a:dialog, 'dialog/set', {'values': {a:field.name: value}})
      return
    endif
  endwhile
endfunction

function! s:next_action(dialog) abort
  let words = a:dialog.actions + ['batchset'] + map(s:fields(a:dialog), 'v:val.name')
  while 1
    call s:draw(a:dialog)
    let typed = trim(ropewalk#prompt#text(printf('Choose what to do [%s]: ', words[0]), '', {'choices': words}))
    let meant = index(words, typed) >= 0 ? [typed] : filter(copy(words), {_, word -> stridx(word, typed) == 0})
    if empty(typed) || len(meant) == 1
      return meant[0]
    endif
    let a:dialog.problem = printf('"%s" must be one of: %s.', typed, join(empty(meant) ? words : meant, ', '))
  endwhile
endfunction

function! s:act(dialog, action) abort
  if a:action ==# 'cancel'
    call ropewalk#cancel()
  elseif a:action ==# 'batchset'
    let text = ropewalk#prompt#text('Lines of `name value` (CTRL-J starts a line): ', '', {'keys': s:NEW_LINE})
    call s:update(a:dialog, 'dialog/batchset', {'text': text})
  elseif index(a:dialog.actions, a:action) < 0
    call s:ask(a:dialog, filter(s:fields(a:dialog), {_, field -> field.name ==# a:action})[0])
  elseif a:action !=# 'preview' || s:preview(a:dialog)
    let result = s:call(a:dialog, 'dialog/perform', {}, function('ropewalk#results#late'))
    if !empty(result)
      let a:dialog.result = result
    endif
  endif
endfunction

" Whether the user wants what the preview shows.
function! s:preview(dialog) abort
  let preview = s:call(a:dialog, 'dialog/preview', {})
  if empty(preview)
    return 0
  endif
  call s:draw(a:dialog)
  let lines = map(copy(preview.warnings), '"# Warning: " . ropewalk#daemon#explain(v:val)')
  let lines += empty(preview.diff) ? ['# Nothing would change.'] : split(preview.diff, '\r\=\n')
  let rows = &lines - winheight(a:dialog.panel.id) - 6
  let panel = ropewalk#window#open_panel(preview.description . ' (CTRL-F and CTRL-B scroll)', 'diff')
  try
    let s:previewed = panel.id
    call setwinvar(panel.id, '&wrap', 1)
    call ropewalk#window#fill(panel.id, lines, rows)
    call s:draw(a:dialog)
    let keys = {}
    for [key, motion] in items({'<C-f>': 'f', '<PageDown>': 'f', '<C-b>': 'b', '<PageUp>': 'b', '<Down>': 'e', '<Up>': 'y'})
      let keys[key] = printf('<Cmd>call ropewalk#dialog#scroll("%s")<CR>', motion)
    endfor
    return ropewalk#prompt#confirm('Do the changes?', keys)
  finally
    call ropewalk#window#close_panel(panel)
  endtry
endfunction

" Scrolls the preview as CTRL-{letter} does.
function! ropewalk#dialog#scroll(letter) abort
  call win_execute(s:previewed, 'normal! ' . nr2char(char2nr(a:letter) - char2nr('a') + 1), 'silent!')
  redraw
endfunction

function! s:update(dialog, method, params) abort
  call extend(a:dialog, s:call(a:dialog, a:method, a:params))
  return empty(a:dialog.problem)
endfunction

" The result, or {} after an error that another value may mend. That error is then the dialog's problem.
function! s:call(dialog, method, params, ...) abort
  let reply = call('ropewalk#daemon#call', [a:method, extend({'dialogId': a:dialog.dialogId}, a:params)] + a:000)
  if has_key(reply, 'result')
    let a:dialog.problem = ''
    return reply.result
  endif
  let a:dialog.problem = substitute(ropewalk#daemon#explain(reply.error), '\n', ' ', 'g')
  if index(s:MENDABLE, reply.error.code) < 0 || empty(s:fields(a:dialog))
    call ropewalk#fail(a:dialog.problem)
  endif
  " The panel shows it whole. This is for :messages, which a long line would make ask for ENTER.
  call ropewalk#say(strcharpart(a:dialog.problem, 0, v:echospace - 1), 'ErrorMsg')
  return {}
endfunction

function! s:fields(dialog) abort
  return a:dialog.questions + a:dialog.options
endfunction

function! s:draw(dialog) abort
  let fields = s:fields(a:dialog)
  let values = map(copy(fields), {_, field -> substitute(get(field, 'value', ''), '\n', '\\n', 'g')})
  let name_width = max(map(copy(fields), 'len(v:val.name)'))
  let value_width = min([30, max(map(copy(values), 'strdisplaywidth(v:val)'))])
  let lines = map(copy(fields), {index, field ->
        \ printf('  %-*s  %-*S  # %s', name_width, field.name, value_width, values[index], field.prompt)})
  call add(lines, '  ' . join(a:dialog.actions + ['batchset'], ', ') . (empty(fields) ? '' : ', or a name above'))
  if !empty(a:dialog.problem)
    call add(lines, '! ' . a:dialog.problem)
  endif
  call ropewalk#window#fill(a:dialog.panel.id, lines, &lines - 6)
endfunction

function! s:colour(id) abort
  call setwinvar(a:id, '&wrap', 1)
  call setwinvar(a:id, '&linebreak', 1)
  for [group, pattern] in [
        \ ['ropewalkValue', '^  \w\+  \zs.*\ze  # '],
        \ ['ropewalkName', '^  \zs\w\+\ze  '],
        \ ['ropewalkHint', '.*\zs  # .*'],
        \ ['ropewalkProblem', '^! .*'],
        \ ]
    call matchadd(group, pattern, 10, -1, {'window': a:id})
  endfor
endfunction
