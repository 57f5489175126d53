;;; ropewalk-buffers.el --- Buffers and places for ropewalk  -*- lexical-binding: t -*-

;;; Commentary:

;; Keeps buffers in step with the files that the daemon reads and writes.

;;; Code:

(require 'ropewalk-project)

(defun ropewalk--position (point)
  "Return the daemon's position for POINT."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char point)
      (list :line (line-number-at-pos) :column (1+ (- (point) (line-beginning-position)))))))

(defun ropewalk--point (position)
  "Return the point for the daemon's POSITION, or the nearest that there is."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char (point-min))
      (forward-line (1- (plist-get position :line)))
      (min (line-end-position) (+ (point) (1- (plist-get position :column)))))))

(defun ropewalk--unsaved-place ()
  "Return the params of an assist request: the file, its unsaved text, and point."
  (list :path (or (ropewalk--file) (expand-file-name "untitled.py"))
        :position (ropewalk--position (point))
        ;; JSON can't hold a raw byte, and Emacs 28 can't send a NUL.
        :text (replace-regexp-in-string
               "[^\1-\ud7ff\ue000-\U0010ffff]" "\ufffd"
               (save-restriction (widen) (buffer-substring-no-properties (point-min) (point-max)))
               t t)))

(defun ropewalk--assist-place ()
  "Return `ropewalk--unsaved-place', with the buffer's project opened."
  (ropewalk--guess-root)
  (ropewalk--unsaved-place))

(defun ropewalk--file-buffers ()
  "Return (BUFFER . TRUE-NAME) for each buffer of a local file."
  (cl-loop for buffer in (buffer-list)
           for file = (buffer-file-name buffer)
           when (and file (not (file-remote-p file)))
           collect (cons buffer (file-truename file))))

(defun ropewalk--within-p (folder path)
  "Return non-nil if PATH is FOLDER or lies in it."
  (string-prefix-p (file-name-as-directory folder) (concat path "/")))

(defun ropewalk--save-buffers (root)
  "Save the changed buffers under ROOT."
  (pcase-dolist (`(,buffer . ,path) (ropewalk--file-buffers))
    (when (and (buffer-modified-p buffer)
               (ropewalk--within-p (file-truename root) path)
               (or (not ropewalk-confirm-saving)
                   (y-or-n-p (format "Save %s? " (ropewalk--shown-path path)))))
      (with-current-buffer buffer
        (let ((save-silently t))
          (save-buffer))))))

(defun ropewalk--require-saved ()
  "Make sure that the daemon will find this buffer's text in its file."
  (cond ((buffer-modified-p) (user-error "This buffer must be saved first"))
        ((and (not (verify-visited-file-modtime)) (file-exists-p (ropewalk--file)))
         (ropewalk--reload))))

(defun ropewalk--follow (outcome)
  "Bring the buffers up to date with OUTCOME.
Return a warning for each that has unsaved changes."
  (let ((changed (mapcar #'file-truename (vconcat (plist-get outcome :changed) (plist-get outcome :created))))
        (removed (mapcar #'file-truename (plist-get outcome :removed)))
        (warnings nil))
    (pcase-dolist (`(,buffer . ,old) (ropewalk--file-buffers))
      (let* ((path (ropewalk--after-moves old (ropewalk--list outcome :moved)))
             (is-gone (and (cl-some (lambda (each) (ropewalk--within-p each path)) removed)
                           (not (file-exists-p path)))))
        (when (and (buffer-live-p buffer) (or is-gone (member path changed) (not (equal path old))))
          (with-current-buffer buffer
            (unless (equal path old)
              (ropewalk--rename-buffer path))
            (cond ((buffer-modified-p)
                   (push (list :message (format "%s has unsaved changes, so it was not reloaded."
                                                (ropewalk--shown-path path)))
                         warnings))
                  (is-gone (kill-buffer))
                  (t (ropewalk--reload)))))))
    warnings))

(defun ropewalk--after-moves (path moves)
  "Return where the file PATH is now.
MOVES are those of an outcome."
  (dolist (move moves path)
    (let ((from (file-truename (plist-get move :from))))
      (when (ropewalk--within-p from path)
        (setq path (concat (file-truename (plist-get move :to)) (substring path (length from))))))))

(defun ropewalk--rename-buffer (path)
  "Make the current buffer visit PATH, where its file has gone."
  (when-let* ((other (get-file-buffer path)))
    (unless (buffer-modified-p other)
      (kill-buffer other)))
  (let ((change-major-mode-with-file-name nil))
    (set-visited-file-name path t t)))

(defun ropewalk--reload ()
  "Read the current buffer's file again.
Each window keeps its lines and column."
  (let ((position (ropewalk--position (point)))
        (views (mapcar (lambda (window)
                         (list window (ropewalk--position (window-start window))
                               (ropewalk--position (window-point window))))
                       (get-buffer-window-list nil nil t))))
    (with-current-buffer (or (buffer-base-buffer) (current-buffer))
      (undo-boundary)
      (revert-buffer t t t)
      (undo-boundary))
    (goto-char (ropewalk--point position))
    (pcase-dolist (`(,window ,start ,point) views)
      (set-window-start window (ropewalk--point start) t)
      (set-window-point window (ropewalk--point point)))))

(defun ropewalk--edit (edits)
  "Make the daemon's EDITS in the current buffer.  Point stays with its text."
  (let ((point (copy-marker (point) t))
        (spans (mapcar (lambda (edit)
                         (list (ropewalk--point (plist-get edit :position))
                               (ropewalk--point (plist-get edit :end))
                               (plist-get edit :text)))
                       edits)))
    (save-restriction
      (widen)
      (pcase-dolist (`(,start ,end ,text) (nreverse (sort spans #'car-less-than-car)))
        (goto-char start)
        (delete-region start end)
        (insert text)))
    (goto-char point)
    (set-marker point nil)))

(provide 'ropewalk-buffers)
;;; ropewalk-buffers.el ends here
