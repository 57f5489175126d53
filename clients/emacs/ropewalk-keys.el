;;; ropewalk-keys.el --- The keys of ropewalk  -*- lexical-binding: t -*-

;;; Commentary:

;; A key gives way to what the user has bound to it, now or later.

;;; Code:

(require 'ropewalk-commands)

(defconst ropewalk--stock-commands
  '(dabbrev-expand xref-find-references project-kill-buffers project-compile
                   project-query-replace-regexp project-find-file project-any-command)
  "What Emacs itself binds to keys that rope's users know.")

(defun ropewalk--unless-taken (keys binding)
  "Return BINDING, or nil if the user has bound KEYS.
Two prefix maps do not hide each other, so they do not count."
  (unless (cl-some (lambda (map)
                     (let ((bound (lookup-key map keys)))
                       (and bound (not (numberp bound)) (not (memq bound ropewalk--stock-commands))
                            (not (and (keymapp bound) (keymapp binding))))))
                   (delq nil (list (current-local-map) (current-global-map))))
    binding))

(defun ropewalk--bindings ()
  "Return (EVENTS . COMMAND) for each key that the options ask for."
  (cl-loop for row in (and ropewalk-enable-keys (ropewalk--all-commands))
           append (cl-loop for (kind keys) on (cdr row) by #'cddr
                           for prefix = (pcase kind
                                          (:global ropewalk-global-prefix)
                                          (:local ropewalk-local-prefix)
                                          (:shortcut (and ropewalk-enable-shortcuts "")))
                           when prefix
                           collect (cons (listify-key-sequence (kbd (concat prefix " " keys)))
                                         (ropewalk--symbol row)))))

(defun ropewalk--keymap (bindings &optional prefix)
  "Return a keymap of BINDINGS, each (EVENTS . COMMAND), that come after PREFIX."
  (let ((map (make-sparse-keymap)))
    (pcase-dolist (`(,event . ,group) (seq-group-by #'caar bindings))
      (let* ((keys (vconcat prefix (list event)))
             (rests (mapcar (lambda (each) (cons (cdar each) (cdr each))) group))
             (binding (if (caar rests) (ropewalk--keymap rests keys) (cdar rests))))
        (define-key map (vector event)
          `(menu-item "" ,binding :filter ,(apply-partially #'ropewalk--unless-taken keys)))))
    map))

(provide 'ropewalk-keys)
;;; ropewalk-keys.el ends here
