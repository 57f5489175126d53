;;; ropewalk.el --- Python refactoring and code assist  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1"))
;; Keywords: languages, tools

;;; Commentary:

;; A thin client of the ropewalk daemon, with the commands and keys of ropemacs.
;;
;;   (load "/path/to/ropewalk/clients/emacs/ropewalk")
;;   (add-hook 'python-mode-hook #'ropewalk-mode)

;;; Code:

(eval-and-compile
  (let ((load-path (cons (file-name-directory (file-truename (or (macroexp-file-name) buffer-file-name)))
                         load-path)))
    (require 'ropewalk-keys)
    (require 'ropewalk-xref)))

(require 'easymenu)

(defvar ropewalk-mode-map (make-sparse-keymap)
  "The keymap of `ropewalk-mode'.
The keys that the options ask for are its parent.")

(easy-menu-define ropewalk-menu ropewalk-mode-map "The menu of `ropewalk-mode'." (ropewalk--menu))

(defconst ropewalk--hooks
  '((completion-at-point-functions . ropewalk-completion-at-point)
    (xref-backend-functions . ropewalk-xref-backend)
    (eldoc-documentation-functions . ropewalk-eldoc-function))
  "What `ropewalk-mode' adds to the hooks of its buffer.")

;;;###autoload
(define-minor-mode ropewalk-mode
  "Refactor and explore Python code.  The daemon starts at first use.

\\{ropewalk-mode-map}"
  :lighter " Rope"
  :group 'ropewalk
  (set-keymap-parent ropewalk-mode-map (ropewalk--keymap (ropewalk--bindings)))
  (pcase-dolist (`(,hook . ,function) ropewalk--hooks)
    (if ropewalk-mode
        (add-hook hook function -10 t)
      (remove-hook hook function t))))

(defalias 'ropemacs-mode #'ropewalk-mode)

(provide 'ropewalk)
;;; ropewalk.el ends here
