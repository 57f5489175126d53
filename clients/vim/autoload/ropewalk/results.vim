" Shows what the daemon did or found.

" With {goes_there}, the cursor goes to the outcome's location, or to a file that it created.
function! ropewalk#results#outcome(outcome, goes_there) abort
  let warnings = a:outcome.warnings + ropewalk#buffers#follow(a:outcome)
  if a:goes_there && has_key(a:outcome, 'location')
    call ropewalk#navigate#visit(a:outcome.location, '')
  elseif a:goes_there && empty(a:outcome.changed + a:outcome.moved)
    for path in filter(copy(a:outcome.created), 'filereadable(v:val)')[-1:]
      call ropewalk#navigate#visit({'path': path}, '')
    endfor
  endif
  let files = len(a:outcome.changed + a:outcome.created + a:outcome.removed + a:outcome.moved)
  let counts = [files ? ropewalk#plural(files, 'file') : 'nothing changed']
  if !empty(warnings)
    call add(counts, ropewalk#plural(len(warnings), 'warning'))
    call ropewalk#results#quickfix(a:outcome.description,
          \ map(warnings, {_, each -> ropewalk#results#item(get(each, 'location', {}), each.message)}))
  endif
  call ropewalk#say(printf('%s (%s)', a:outcome.description, join(counts, ', ')))
endfunction

" The daemon had written the files before the interrupt reached it, so the buffers must follow.
function! ropewalk#results#late(result) abort
  if has_key(a:result, 'changed')
    let a:result.description = 'Too late to cancel: ' . a:result.description
    call ropewalk#results#outcome(a:result, 0)
  endif
endfunction

function! ropewalk#results#locations(title, locations) abort
  call ropewalk#results#quickfix(a:title, map(copy(a:locations), {_, each ->
        \ ropewalk#results#item(each, trim(get(each, 'text', '')) . (get(each, 'unsure') ? ' ?' : ''))}))
  call ropewalk#say(printf('%s: %s', a:title, ropewalk#plural(len(a:locations), 'place')))
endfunction

function! ropewalk#results#item(location, text) abort
  if empty(a:location)
    return {'text': a:text}
  endif
  let column = has_key(a:location, 'text') ? ropewalk#place#byte(a:location.text, a:location.column) : a:location.column
  return {'filename': fnamemodify(a:location.path, ':.'), 'lnum': a:location.line, 'col': column, 'text': a:text}
endfunction

" Starts a new quickfix list, and opens its window if it has items. The cursor stays where it is.
function! ropewalk#results#quickfix(title, items) abort
  call setqflist([], ' ', {'title': a:title, 'items': a:items})
  if !empty(a:items)
    let origin = win_getid()
    execute 'botright copen' min([10, len(a:items) + 1])
    call win_gotoid(origin)
  endif
endfunction
