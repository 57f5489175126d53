" :RopeUndo and :RopeRedo

function! ropewalk#history#undo(how) abort
  call s:step('undo', 'Undo')
endfunction

function! ropewalk#history#redo(how) abort
  call s:step('redo', 'Redo')
endfunction

function! s:step(direction, verb) abort
  let root = ropewalk#project#root()
  let entries = ropewalk#daemon#request('history/list', {'root': root})[a:direction]
  if empty(entries)
    return ropewalk#say(printf('There is nothing to %s.', a:direction))
  endif
  if !ropewalk#prompt#confirm(printf('%s "%s"?', a:verb, entries[0].description))
    call ropewalk#cancel()
  endif
  call ropewalk#buffers#save(root)
  " The id keeps this to the entry that was named, whatever another client did meanwhile.
  let params = {'root': root, 'id': entries[0].id}
  let outcome = ropewalk#daemon#request('history/' . a:direction, params, function('ropewalk#results#late'))
  let outcome.description = a:verb . ': ' . entries[0].description
  call ropewalk#results#outcome(outcome, 0)
endfunction
