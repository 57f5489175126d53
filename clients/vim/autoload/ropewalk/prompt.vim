" Questions on the command line. <Esc> and CTRL-C cancel the whole command.

let s:LIST_ROWS = 10

" Asks for text. {options} may hold:
"   choices     words to complete
"   completion  one of Vim's own kinds of completion
"   keys        {key: what it types} while the prompt is up
function! ropewalk#prompt#text(prompt, initial, options) abort
  let s:choices = get(a:options, 'choices', [])
  let keys = filter(copy(get(a:options, 'keys', {})), {key -> !get(maparg(key, 'c', 0, 1), 'buffer')})
  let s:was_abandoned = 0
  try
    for [key, typed] in items(keys)
      execute 'cnoremap <buffer>' key typed
    endfor
    " input() gives '' for <Esc> as for an empty answer, which may mean "perform".
    augroup ropewalk_prompt
      autocmd CmdlineLeave @ let s:was_abandoned = get(v:event, 'abort', getcmdpos() == 0)
    augroup END
    redraw
    let answer = input(a:prompt, a:initial, get(a:options, 'completion', 'customlist,ropewalk#prompt#complete'))
  finally
    autocmd! ropewalk_prompt
    for key in keys(keys)
      execute 'silent! cunmap <buffer>' key
    endfor
  endtry
  if s:was_abandoned
    call ropewalk#cancel()
  endif
  call ropewalk#status('')
  return answer
endfunction

function! ropewalk#prompt#complete(lead, line, position) abort
  return map(s:matches(s:choices, a:line), {_, index -> strpart(s:choices[index], len(a:line) - len(a:lead))})
endfunction

" The optional argument is a dictionary of keys, as for ropewalk#prompt#text().
function! ropewalk#prompt#confirm(question, ...) abort
  while 1
    let answer = ropewalk#prompt#text(a:question . ' (y/n) ', '', {'keys': get(a:, 1, {})})
    if answer =~? '^\s*\%(y\|yes\|n\|no\)\s*$'
      return answer =~? 'y'
    endif
  endwhile
endfunction

" The index of the label that the user picks from a list, which narrows as they type.
function! ropewalk#prompt#pick(prompt, labels, initial) abort
  let s:list = {'labels': a:labels, 'typed': v:null, 'panel': ropewalk#window#open_panel('', '')}
  let keys = {}
  for [step, names] in [[1, ['<Down>', '<C-n>', '<Tab>']], [-1, ['<Up>', '<C-p>', '<S-Tab>']]]
    for name in names
      let keys[name] = printf('<Cmd>call ropewalk#prompt#step(%d)<CR>', step)
    endfor
  endfor
  try
    call matchadd('PmenuSel', '^> .*', 10, -1, {'window': s:list.panel.id})
    call s:narrow(a:initial)
    augroup ropewalk_list
      autocmd CmdlineChanged @ call s:narrow(getcmdline()) | redraw
    augroup END
    let answer = ropewalk#prompt#text(a:prompt . ': ', a:initial, {'keys': keys})
    call s:narrow(answer)
  finally
    silent! autocmd! ropewalk_list
    call ropewalk#window#close_panel(s:list.panel)
  endtry
  if empty(s:list.matches)
    call ropewalk#fail(printf('Nothing matches "%s".', answer))
  endif
  return s:list.matches[s:list.chosen]
endfunction

function! ropewalk#prompt#step(step) abort
  let size = max([1, len(s:list.matches)])
  let s:list.chosen = (s:list.chosen + a:step + size) % size
  call s:draw()
  redraw
endfunction

function! s:narrow(typed) abort
  if a:typed isnot# s:list.typed
    call extend(s:list, {'typed': a:typed, 'matches': s:matches(s:list.labels, a:typed), 'chosen': 0})
    call s:draw()
  endif
endfunction

function! s:draw() abort
  let top = s:list.chosen / s:LIST_ROWS * s:LIST_ROWS
  let lines = map(s:list.matches[top : top + s:LIST_ROWS - 1],
        \ {row, index -> (top + row == s:list.chosen ? '> ' : '  ') . s:list.labels[index]})
  let rows = min([len(s:list.labels), s:LIST_ROWS])
  call ropewalk#window#fill(s:list.panel.id, lines + repeat([''], rows - len(lines)), rows)
  call setwinvar(s:list.panel.id, 'ropewalk_title',
        \ printf('%d of %d. Type to narrow, <Tab> for the next, <CR> to take it.', len(s:list.matches), len(s:list.labels)))
endfunction

" The indexes of the labels that hold {typed}: the label itself first, then those that start with it.
function! s:matches(labels, typed) abort
  let lowered = tolower(a:typed)
  let held = filter(range(len(a:labels)), 'stridx(tolower(a:labels[v:val]), lowered) >= 0')
  let ranks = [[], [], []]
  for index in held
    call add(ranks[a:labels[index] ==# a:typed ? 0 : stridx(a:labels[index], a:typed) == 0 ? 1 : 2], index)
  endfor
  return ranks[0] + ranks[1] + ranks[2]
endfunction
